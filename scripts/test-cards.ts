// `npm run test:cards`: runs the build in an emulated Debian 13 with ALSA cards, udev and systemd.
// Arguments go to Vitest, such as `pipewire`.

import { guestFolder } from "../e2e/cards/guest";
import { UserError } from "../src/main/base/errors";
import { runScript } from "./setup/run";
import { prepareTests, runVitest } from "./test-runner";

await runScript(async () => {
  if (process.getuid?.() !== 0 || process.arch !== "x64") {
    throw new UserError("The card lab needs root on x86-64, to build its Debian with debootstrap.");
  }
  const env = await prepareTests(["qemu-system-x86", "debootstrap", "e2fsprogs", "openssh-client"]);
  await guestFolder();
  const args = [
    "--config=e2e/cards/vitest.config.ts",
    "--reporter=verbose",
    ...process.argv.slice(2),
  ];
  const { code, troubles } = await runVitest([], args, env);
  for (const line of troubles) console.error(line);
  return code;
});
