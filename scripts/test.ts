// `npm test`: installs what the tests need, builds, and runs them all.

import { ensureElectron, NoElectronError } from "../src/main/desktop/runtime";
import { installPackages, readSystem } from "./setup/apt";
import { mustUnpackPulseAudio, packagesToTest } from "./setup/packages";
import { referencePython } from "./setup/python";
import { exitCodeOf, run, runScript } from "./setup/run";
import { unpackedPulseAudio } from "./setup/unpacked-pulseaudio";

/** Shells give 128 and up to a program that a signal ended. */
const INTERRUPTED = 128;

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

async function testWindow(env: NodeJS.ProcessEnv): Promise<number> {
  try {
    await ensureElectron();
  } catch (error) {
    if (!(error instanceof NoElectronError)) throw error;
    console.error(`The window's tests were NOT run. ${error.message}`);
    // Where a runtime is always to be had, its absence is a failure.
    return process.platform === "linux" && process.arch === "x64" ? 1 : 0;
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
  const vitestCode = await exitCodeOf("node_modules/.bin/vitest", ["run"], { env });
  if (vitestCode >= INTERRUPTED) return vitestCode;
  const windowCode = await testWindow(env);
  if (vitestCode !== 0) console.error("Unit or system tests failed: see above.");
  return vitestCode || windowCode;
});
