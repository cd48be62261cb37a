// `npm test`: installs what the tests need, builds, and runs them all.

import { ensureElectron, NoElectronError } from "../src/main/desktop/runtime";
import { exitCodeOf, runScript } from "./setup/run";
import { prepareTests, runVitest } from "./test-runner";

/** Shells give 128 and up to a program that a signal ended. */
const INTERRUPTED = 128;

/** Null where there is no Electron to be had. */
async function testWindow(env: NodeJS.ProcessEnv): Promise<number | null> {
  try {
    await ensureElectron();
  } catch (error) {
    if (!(error instanceof NoElectronError)) throw error;
    console.error(`The window's tests were NOT run. ${error.message}`);
    // Where a runtime is always to be had, its absence is a failure.
    return process.platform === "linux" && process.arch === "x64" ? 1 : null;
  }
  const xvfb = ["--auto-servernum", "--server-args=-screen 0 1600x1200x24"];
  // On a Wayland desktop Electron would pass over Xvfb for the real screen.
  return exitCodeOf("xvfb-run", [...xvfb, "node_modules/.bin/playwright", "test"], {
    env: { ...env, WAYLAND_DISPLAY: undefined, XDG_SESSION_TYPE: "x11" },
  });
}

await runScript(async () => {
  const env = await prepareTests();
  const system = await runVitest([], ["--project=system", "--reporter=default"], env);
  if (system.code >= INTERRUPTED) return system.code;
  // The window's tests leave a core idle. Unit tests need no real time, and make way for them.
  const unitArguments = ["--project=unit", "--maxWorkers=1", "--reporter=dot", "--silent"];
  const [window, unit] = await Promise.all([
    testWindow(env),
    runVitest(["nice", "-n", "5"], unitArguments, env),
  ]);
  if (unit.code >= INTERRUPTED) return unit.code;

  for (const line of [...unit.troubles, ...system.troubles]) console.error(line);
  for (const [name, code] of Object.entries({ unit: unit.code, system: system.code, window })) {
    if (code !== null) console.error(`The ${name} tests ${code === 0 ? "passed" : "FAILED"}.`);
  }
  return system.code || window || unit.code;
});
