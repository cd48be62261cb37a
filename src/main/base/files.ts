// Reading and replacing files, which by default only their owner may read.

import { chmod, mkdir, open, readFile, realpath, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { codeOf, messageOf } from "./errors";

const OWNER_ONLY = 0o600;
export const ORDINARY_MODE = 0o644;

export async function readIfPresent(path: string): Promise<Buffer | null> {
  try {
    return await readFile(path);
  } catch (error) {
    if (codeOf(error) === "ENOENT") return null;
    throw error;
  }
}

/** A link, as from a folder of dotfiles, stays a link. */
function targetOf(path: string): Promise<string> {
  return realpath(path).catch(() => path);
}

function temporaryFor(target: string): string {
  return `${target}.tmp`;
}

async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, "r");
  await folder.sync().finally(() => folder.close());
}

/**
 * Leaves the old contents or the new, whenever it is cut short. Not write-file-atomic: that takes
 * the short write of a disk that is nearly full for a whole one.
 */
export async function replaceFile(path: string, bytes: Buffer, mode = OWNER_ONLY): Promise<void> {
  const target = await targetOf(path);
  const temporary = temporaryFor(target);
  await mkdir(dirname(target), { recursive: true, mode: 0o700 }).catch((error: unknown) => {
    // A file is in the folder's place, which the next step says more clearly.
    if (codeOf(error) !== "EEXIST") throw error;
  });
  try {
    await rm(temporary, { force: true });
    const file = await open(temporary, "wx", OWNER_ONLY);
    try {
      await file.writeFile(bytes);
      await file.chmod(mode);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw error;
  }
  // Some file systems cannot sync a folder.
  await syncFolder(dirname(target)).catch(() => {});
}

/** Undoes what a killed process or an editor has left, as far as the folder allows. */
export async function tidy(path: string): Promise<void> {
  await Promise.allSettled([rm(temporaryFor(await targetOf(path))), chmod(path, OWNER_ONLY)]);
}

export function whyUnreadable(error: unknown, path: string): string {
  const code = codeOf(error);
  if (code === "ENOENT" || code === "ENOTDIR") return `There is no file ${path}`;
  if (code === "EACCES") return `Roomtone is not allowed to read ${path}`;
  if (code === "EISDIR") return `${path} is a folder`;
  return `${path} cannot be read (${code ?? messageOf(error)})`;
}
