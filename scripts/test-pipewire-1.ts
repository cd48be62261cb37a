// `npm run test:pipewire-1`: on Debian 12, runs the system tests of PipeWire against Debian 13's.

import { UserError } from "../src/main/base/errors";
import { readSystem } from "./setup/apt";
import { pipeWire1 } from "./setup/debian-13-programs";
import { runScript } from "./setup/run";
import { prepareTests, runVitest } from "./test-runner";

const TESTS_OF_PIPEWIRE = "pipewire|PipeWire|pw-config|spa-json";

// Roomtone reads the config that Debian 13's programs read.
const ENTER = `
  root=$1; shift
  for name in pipewire wireplumber; do mount --bind "$root/usr/share/$name" /usr/share/$name; done
  exec "$@"`;

await runScript(async () => {
  const system = await readSystem();
  if (!system) throw new UserError("This needs Debian's apt.");
  if (system.isDebian13OrLater) {
    console.error("This system has PipeWire 1.x itself, so `npm test` runs these tests.");
    return 0;
  }
  const env = await prepareTests();
  const { bin, root } = await pipeWire1();
  const asRoot = process.getuid?.() === 0 ? [] : ["--map-root-user"];
  const { code, troubles } = await runVitest(
    ["unshare", ...asRoot, "--mount", "sh", "-ec", ENTER, "enter", root],
    ["--project=system", "--reporter=default", "-t", TESTS_OF_PIPEWIRE, ...process.argv.slice(2)],
    { ...env, PATH: `${bin}:${env.PATH}`, TMPDIR: "/tmp" },
  );
  for (const line of troubles) console.error(line);
  console.error(`The system tests on PipeWire 1.x ${code === 0 ? "passed" : "FAILED"}.`);
  return code;
});
