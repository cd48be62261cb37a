// Reading config files, as they are or as they would be after some edits.

import { readdir, readFile, stat } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { getSystemErrorMap } from "node:util";
import type { FileEdit } from "../../../shared/sound-settings";
import { codeOf, messageOf, UserError } from "../../base/errors";
import { exactBytes, exactText } from "../../base/text";

const MAX_FILE_BYTES = 1024 * 1024;

/** A system error in words, with neither its code nor its path: "permission denied". */
export function reasonOf(error: unknown): string {
  const known = [...getSystemErrorMap().values()].find(([code]) => code === codeOf(error));
  return known?.[1] ?? messageOf(error);
}

/** Null when there is no such file. */
async function readBytes(path: string): Promise<Buffer | null> {
  try {
    const stats = await stat(path);
    // A link to /dev/null is the usual way to mask a file.
    if (stats.isCharacterDevice()) return Buffer.alloc(0);
    if (!stats.isFile()) throw new Error("it is not a file");
    if (stats.size > MAX_FILE_BYTES) throw new Error("it is larger than 1 MB");
    return await readFile(path);
  } catch (error) {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return null;
    throw new UserError(`Cannot read ${path}: ${reasonOf(error)}`);
  }
}

/** The content of a file as a `FileEdit` holds it. */
export async function readExact(path: string): Promise<string | null> {
  const bytes = await readBytes(path);
  return bytes && exactText(bytes);
}

export class Disk {
  readonly #planned: readonly FileEdit[];

  constructor(planned: readonly FileEdit[] = []) {
    this.#planned = planned;
  }

  async read(path: string): Promise<Buffer | null> {
    const edit = this.#planned.find((planned) => planned.path === path);
    if (!edit) return readBytes(path);
    return edit.after === null ? null : exactBytes(edit.after);
  }

  async firstExisting(paths: readonly string[]): Promise<string | undefined> {
    for (const path of paths) {
      if (this.#plannedIn(path).some((edit) => edit.after !== null)) return path;
      if (await stat(path).catch(() => null)) return path;
    }
    return undefined;
  }

  /** The names of a folder's `.conf` files, in byte order. */
  async confNames(folder: string): Promise<string[]> {
    const names = new Set(await readdir(folder).catch(() => []));
    for (const { path, after } of this.#plannedIn(folder)) {
      if (after === null) names.delete(basename(path));
      else names.add(basename(path));
    }
    return [...names]
      .filter((name) => name.endsWith(".conf"))
      .sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
  }

  #plannedIn(folder: string): FileEdit[] {
    return this.#planned.filter((edit) => dirname(edit.path) === folder);
  }
}
