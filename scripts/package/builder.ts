// The calls to electron-builder.

import { existsSync } from "node:fs";
import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { UserError } from "../../src/main/base/errors";
import { outputOf } from "../setup/run";
import { checkFuses } from "./fuses";
import type { Runtime } from "./runtime";

export const OUTPUT = "release";

/** The app as a folder, of which every other package is made. */
export interface Unpacked {
  folder: string;
  runtime: Runtime;
}

/** Where electron-builder puts it, and the executable in it. */
function layout(): { folder: string; executable: string } {
  const arch = process.arch === "x64" ? "" : `-${process.arch === "arm" ? "armv7l" : process.arch}`;
  if (process.platform === "darwin") {
    return { folder: join(OUTPUT, `mac${arch}`, "Roomtone.app"), executable: "" };
  }
  return process.platform === "win32"
    ? { folder: join(OUTPUT, `win${arch}-unpacked`), executable: "Roomtone.exe" }
    : { folder: join(OUTPUT, `linux${arch}-unpacked`), executable: "roomtone-desktop" };
}

async function electronBuilder(args: string[], settings: Record<string, string>): Promise<void> {
  const overrides = Object.entries(settings).map(([key, value]) => `--config.${key}=${value}`);
  const cli = fileURLToPath(import.meta.resolve("electron-builder/cli.js"));
  try {
    await outputOf(process.execPath, [cli, "--publish=never", ...args, ...overrides]);
  } catch (error) {
    // It logs to its standard output, and marks the cause.
    const { stdout = "", stderr = "" } = error as { stdout?: string; stderr?: string };
    const cause = /⨯ (.*?)(?: +failedTask=.*)?$/m.exec(stdout)?.[1] ?? stdout + stderr;
    throw new UserError(`electron-builder failed: ${cause}`);
  }
}

export async function buildUnpacked(runtime: Runtime): Promise<Unpacked> {
  const { folder, executable } = layout();
  await electronBuilder(["--dir"], runtime.settings);
  if (runtime.warning !== null) {
    // The fallback's default app, which electron-builder copies with the rest.
    await rm(join(folder, "resources", "app"), { recursive: true });
    await writeFile(join(folder, "FALLBACK-ELECTRON.txt"), `${runtime.warning}\n`);
  }
  await checkFuses(join(folder, executable));
  return { folder, runtime };
}

/** Gives the path of the file. */
export async function buildTarget(
  { folder, runtime }: Unpacked,
  target: string,
  extension: string,
  settings: Record<string, string> = {},
): Promise<string> {
  const system = { darwin: "mac", win32: "win" }[process.platform as string] ?? "linux";
  const artifactName = `roomtone-${runtime.packageVersion}-${system}-${process.arch}.${extension}`;
  const file = join(OUTPUT, artifactName);
  await rm(file, { force: true });
  await electronBuilder([`--${system}`, target, `--prepackaged=${folder}`], {
    ...runtime.settings,
    ...settings,
    artifactName,
  });
  if (!existsSync(file)) throw new UserError(`electron-builder did not write ${file}`);
  return file;
}
