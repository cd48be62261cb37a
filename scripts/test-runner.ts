// What the scripts that run tests have in common.

import { existsSync, rmSync } from "node:fs";
import { RELEASES as PLAYER_RELEASES } from "../e2e/support/reference-player";
import { installPackages, readSystem } from "./setup/apt";
import { mustUnpackPulseAudio, packagesToTest } from "./setup/packages";
import { keepProcessorsAwake } from "./setup/processors";
import { referencePlayerPython, referencePython } from "./setup/python";
import { exitCodeOf, run } from "./setup/run";
import { unpackedPulseAudio } from "./setup/unpacked-pulseaudio";
import { troublesIn } from "./test-report";

const VITEST = "node_modules/.bin/vitest";
const REPORT = "node_modules/.cache/roomtone-tests.json";

/** Of aiosendspin. Installing them now keeps that out of the time limits of the tests. */
const OLDER_RELEASES = ["6.0.5", "9.1.1", "10.2.1"];

async function prepareSystem(further: string[]): Promise<NodeJS.ProcessEnv> {
  const system = await readSystem();
  if (!system) {
    const packages = packagesToTest({ installed: new Set(), isDebian13OrLater: false });
    console.error(`The tests need what Debian calls: ${[...packages, ...further].join(" ")}`);
    return process.env;
  }
  await installPackages(system, packagesToTest(system, further));
  return { ...process.env, ...(mustUnpackPulseAudio(system) && (await unpackedPulseAudio())) };
}

/** Installs what the tests need, and builds. Gives the environment to run them in. */
export async function prepareTests(furtherPackages: string[] = []): Promise<NodeJS.ProcessEnv> {
  const env = await prepareSystem(furtherPackages);
  await run("npm", ["run", "--silent", "build"]);
  await referencePython();
  await Promise.all([
    ...OLDER_RELEASES.map((release) => referencePython(release)),
    ...PLAYER_RELEASES.map(referencePlayerPython),
  ]);
  // Otherwise PipeWire misses cycles in a virtual machine, and no recording is clean.
  keepProcessorsAwake();
  return env;
}

/** `prefix` is a command to run Vitest under. */
export async function runVitest(
  prefix: string[],
  args: string[],
  env: NodeJS.ProcessEnv,
): Promise<{ code: number; troubles: string[] }> {
  rmSync(REPORT, { force: true });
  const reporting = ["--reporter=json", `--outputFile.json=${REPORT}`];
  const [program = VITEST, ...rest] = [...prefix, VITEST, "run", ...args, ...reporting];
  const code = await exitCodeOf(program, rest, { env });
  return { code, troubles: existsSync(REPORT) ? troublesIn(REPORT) : [] };
}
