// `npm test`: installs what the tests need, builds, and runs them all.

import { existsSync, rmSync } from "node:fs";
import { ensureElectron, NoElectronError } from "../src/main/desktop/runtime";
import { installPackages, readSystem } from "./setup/apt";
import { mustUnpackPulseAudio, packagesToTest } from "./setup/packages";
import { keepProcessorsAwake } from "./setup/processors";
import { referencePython } from "./setup/python";
import { exitCodeOf, run, runScript } from "./setup/run";
import { unpackedPulseAudio } from "./setup/unpacked-pulseaudio";
import { readReport, type TestReport } from "./test-report";

/** Shells give 128 and up to a program that a signal ended. */
const INTERRUPTED = 128;

const VITEST = "node_modules/.bin/vitest";
const REPORT = "node_modules/.cache/roomtone-tests.json";

/** More failures than this are not the work of a stall. */
const MAX_FILES_RUN_AGAIN = 3;

/** Of aiosendspin. Installing them now keeps that out of the time limits of the tests. */
const OLDER_RELEASES = ["6.0.5", "9.1.1", "10.2.1"];

async function prepareSystem(): Promise<NodeJS.ProcessEnv> {
  const system = await readSystem();
  if (!system) {
    const packages = packagesToTest({ installed: new Set(), isDebian13OrLater: false });
    console.error(`The tests need what Debian calls: ${packages.join(" ")}`);
    return process.env;
  }
  await installPackages(system, packagesToTest(system));
  return { ...process.env, ...(mustUnpackPulseAudio(system) && (await unpackedPulseAudio())) };
}

/** Runs Vitest at a niceness. */
async function vitest(
  args: string[],
  env: NodeJS.ProcessEnv,
  niceness = 0,
): Promise<TestReport & { code: number }> {
  rmSync(REPORT, { force: true });
  const reporting = ["--reporter=json", `--outputFile.json=${REPORT}`];
  const command = ["-n", String(niceness), VITEST, "run", ...args, ...reporting];
  const code = await exitCodeOf("nice", command, { env });
  return { code, ...(existsSync(REPORT) ? readReport(REPORT) : { failedFiles: [], troubles: [] }) };
}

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
  const env = await prepareSystem();
  await run("npm", ["run", "--silent", "build"]);
  await referencePython();
  await Promise.all(OLDER_RELEASES.map((release) => referencePython(release)));
  // Otherwise PipeWire misses cycles in a virtual machine, and no recording is clean.
  keepProcessorsAwake();
  const systemArguments = ["--project=system", "--reporter=default"];
  let system = await vitest(systemArguments, env);
  if (system.code >= INTERRUPTED) return system.code;
  // The window's tests leave a core idle. Unit tests need no real time, and make way for them.
  const unitArguments = ["--project=unit", "--maxWorkers=1", "--reporter=dot", "--silent"];
  const [window, unit] = await Promise.all([testWindow(env), vitest(unitArguments, env, 5)]);
  if (unit.code >= INTERRUPTED) return unit.code;

  const troubles = [...unit.troubles, ...system.troubles];
  const { failedFiles } = system;
  if (failedFiles.length > 0 && failedFiles.length <= MAX_FILES_RUN_AGAIN) {
    // The tries of a test follow each other at once, share its servers, and compete with other files.
    system = await vitest([...systemArguments, "--maxWorkers=1", ...failedFiles], env);
    troubles.push(`Run again, alone: ${failedFiles.join(" ")}`, ...system.troubles);
  }
  for (const line of troubles) console.error(line);
  for (const [name, code] of Object.entries({ unit: unit.code, system: system.code, window })) {
    if (code !== null) console.error(`The ${name} tests ${code === 0 ? "passed" : "FAILED"}.`);
  }
  return system.code || window || unit.code;
});
