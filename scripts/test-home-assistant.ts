// `npm run test:home-assistant`: a real Home Assistant finds the rooms and works them.

import { startNetwork } from "../e2e/support/network";
import { homeAssistant } from "./setup/home-assistant";
import { runScript } from "./setup/run";
import { prepareTests, runVitest } from "./test-runner";

await runScript(async () => {
  const env = await prepareTests();
  await homeAssistant();
  // Home Assistant searches whatever network it is on.
  const network = await startNetwork();
  const args = ["--config=e2e/home-assistant/vitest.config.ts", "--reporter=verbose"];
  const { code, troubles } = await runVitest(network.first.prefix, args, env).finally(network.stop);
  for (const line of troubles) console.error(line);
  return code;
});
