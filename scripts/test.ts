// `npm test`: installs what the tests need, builds, and runs them all.

import { ensureElectron, NoElectronError } from "../src/main/desktop/runtime";
import { exitCodeOf, runScript } from "./setup/run";
import { prepareTests, runVitest } from "./test-runner";

/** Shells give 128 and up to a program that a signal ended. */
const INTERRUPTED = 128;

/** The longest of the window's files. It follows the unit tests, while the others run on. */
const LATE_SPEC = "tuning.spec";

async function hasElectron(): Promise<boolean> {
  try {
    await ensureElectron();
    return true;
  } catch (error) {
    if (!(error instanceof NoElectronError)) throw error;
    console.error(`The window's tests were NOT run. ${error.message}`);
    return false;
  }
}

/** On a display of its own. */
function testWindow(env: NodeJS.ProcessEnv, isLate: boolean): Promise<number> {
  const xvfb = ["--auto-servernum", "--server-args=-screen 0 1600x1200x24"];
  const share = isLate
    ? ["--grep", LATE_SPEC, "--output=test-results/late"]
    : ["--grep-invert", LATE_SPEC, "--output=test-results/early"];
  // On a Wayland desktop Electron would pass over Xvfb for the real screen.
  return exitCodeOf("xvfb-run", [...xvfb, "node_modules/.bin/playwright", "test", ...share], {
    env: { ...env, WAYLAND_DISPLAY: undefined, XDG_SESSION_TYPE: "x11" },
  });
}

await runScript(async () => {
  const env = await prepareTests();
  const system = await runVitest([], ["--project=system", "--reporter=default"], env);
  if (system.code >= INTERRUPTED) return system.code;
  // The window's tests leave a core idle. Unit tests need no real time, and make way for them.
  const unitArguments = ["--project=unit", "--maxWorkers=1", "--reporter=dot", "--silent"];
  const early = (await hasElectron()) ? testWindow(env, false) : null;
  const unit = await runVitest(["nice", "-n", "5"], unitArguments, env);
  if (unit.code >= INTERRUPTED) return unit.code;
  // Where a runtime is always to be had, its absence is a failure.
  const withoutElectron = process.platform === "linux" && process.arch === "x64" ? 1 : null;
  const window = early
    ? Math.max(...(await Promise.all([early, testWindow(env, true)])))
    : withoutElectron;

  for (const line of [...unit.troubles, ...system.troubles]) console.error(line);
  for (const [name, code] of Object.entries({ unit: unit.code, system: system.code, window })) {
    if (code !== null) console.error(`The ${name} tests ${code === 0 ? "passed" : "FAILED"}.`);
  }
  return system.code || window || unit.code;
});
