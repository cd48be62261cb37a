// Finds or fetches an Electron to run this checkout with. Runs in plain Node.

import { existsSync } from "node:fs";
import { mkdir, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { LaunchOptions } from "../../app/options";
import { messageOf, UserError } from "../../errors";
import { cacheFolder } from "../cache-folder";
import { toFlags } from "../flags";
import { FALLBACK_VERSION, fallbackExecutable, hasFallback, installFallback } from "./fallback";
import { withLock } from "./lock";
import { officialElectron, type OfficialElectron } from "./official";
import { say } from "./progress";
import { sandboxProblem } from "./sandbox";

export class NoElectronError extends UserError {}

const MINUTE_MS = 60_000;
const WEEK_MS = 7 * 24 * 60 * MINUTE_MS;

/** The path of an Electron executable. The first call may download one, and says so on stderr. */
export async function ensureElectron(): Promise<string> {
  try {
    const official = officialElectron(checkoutFolder());
    return official.executable() ?? (await acquire(official));
  } catch (error) {
    throw new NoElectronError(`There is no Electron to open a window with: ${messageOf(error)}`);
  }
}

export async function electronCommand(
  options: LaunchOptions,
): Promise<{ file: string; args: string[]; env: NodeJS.ProcessEnv }> {
  const file = await ensureElectron();
  // Chromium refuses to start its sandbox as root.
  const isRoot = process.getuid?.() === 0;
  const problem = isRoot ? null : await sandboxProblem(file);
  if (problem !== null) throw new NoElectronError(problem);
  // Terminals inside Electron editors set this, and it would turn ours into plain Node.
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  const args = [
    ...(isRoot ? ["--no-sandbox"] : []),
    // This zygote only starts GPU processes. It is forked before our code could switch it off.
    "--no-unsandboxed-zygote",
    // Chromium's complaints about D-Bus and the GPU would bury our own lines.
    ...(env.ELECTRON_ENABLE_LOGGING ? [] : ["--log-level=3"]),
    checkoutFolder(),
    ...toFlags(options),
  ];
  return { file, args, env: { ...env, ROOMTONE_NODE: process.execPath } };
}

async function acquire(official: OfficialElectron): Promise<string> {
  const cache = cacheFolder();
  const fallback = fallbackExecutable(cache);
  const failureMark = join(cache, `electron-${official.version}.failed`);
  const failedLately = async (): Promise<boolean> => {
    const failedAtMs = (await stat(failureMark).catch(() => null))?.mtimeMs ?? 0;
    return Date.now() - failedAtMs < (existsSync(fallback) ? WEEK_MS : 5 * MINUTE_MS);
  };

  if (!existsSync(fallback) || !(await failedLately())) {
    await mkdir(cache, { recursive: true });
    await withLock(join(cache, "download.lock"), async () => {
      if (official.executable() === null && !(await failedLately())) {
        await official
          .install()
          .catch((error: unknown) => writeFile(failureMark, messageOf(error)));
      }
      if (official.executable() !== null || existsSync(fallback)) return;
      if (!hasFallback()) {
        throw new Error(
          `version ${official.version} did not download, and the fallback is for Linux on x86-64 only`,
        );
      }
      await installFallback(cache);
    });
  }

  const executable = official.executable();
  if (executable !== null) return executable;
  say(
    `Electron ${official.version} did not download; using the older ${FALLBACK_VERSION} instead.`,
  );
  return fallback;
}

/** This code runs from `src/` in tests and from `dist/` otherwise. */
function checkoutFolder(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json")) && folder !== dirname(folder)) {
    folder = dirname(folder);
  }
  return folder;
}
