// Carries out planned edits of config files: all of them, or none.

import { access, constants, mkdir, readdir, readlink, realpath } from "node:fs/promises";
import { rm, rmdir, stat, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import pLimit from "p-limit";
import type { FileEdit } from "../../../shared/sound-settings";
import { codeOf, messageOf, UserError } from "../../base/errors";
import { ORDINARY_MODE, replaceFile } from "../../base/files";
import { exactBytes } from "../../base/text";
import { readExact, reasonOf } from "./disk";

/** Lies in each folder that we made, so that a later run can tell it from the user's empty ones. */
const MADE_MARK = ".made-by-roomtone";

interface Step extends FileEdit {
  /** The file itself, where `path` is a symlink. */
  target: string;
  mode: number | undefined;
}

const inTurn = pLimit(1);

/** Refuses, and changes nothing, if a file is read-only or is no longer what the plan saw. */
export function applyEdits(edits: readonly FileEdit[]): Promise<void> {
  return inTurn(() => applyNow(edits));
}

/** Takes back edits that were applied, on the same terms. */
export function undoEdits(edits: readonly FileEdit[]): Promise<void> {
  return applyEdits(
    edits.toReversed().map(({ path, before, after }) => ({ path, before: after, after: before })),
  );
}

async function applyNow(edits: readonly FileEdit[]): Promise<void> {
  const steps = await Promise.all(edits.filter((edit) => edit.before !== edit.after).map(check));
  for (const [index, step] of steps.entries()) {
    try {
      await put(step, step.after);
    } catch (error) {
      const failures = [`Cannot write ${step.path}: ${reasonOf(error)}`];
      await removeMadeFolders(dirname(step.target));
      for (const done of steps.slice(0, index).reverse()) {
        await put(done, done.before).catch((again: unknown) => {
          failures.push(`${done.path} could not be put back: ${reasonOf(again)}`);
        });
      }
      throw new UserError(failures.join("; "));
    }
  }
}

async function check(edit: FileEdit): Promise<Step> {
  if ((await readExact(edit.path)) !== edit.before) {
    throw new UserError(`${edit.path} has changed in the meantime, so nothing was written`);
  }
  const target = await followLinks(edit.path);
  const stats = await stat(target).catch(() => null);
  if (stats) {
    const name = target === edit.path ? target : `${edit.path}, a link to ${target},`;
    if (!stats.isFile()) throw new UserError(`${name} is not a file, so nothing was written`);
    // Renaming over a file needs no right to write it, so that is asked for here.
    const denied = await access(target, constants.W_OK).catch(messageOf);
    if (denied || (stats.mode & 0o222) === 0) {
      throw new UserError(`${name} is read-only, so nothing was written`);
    }
  }
  return { ...edit, target, mode: stats?.mode };
}

/** Unlike `realpath`, also finds where a link points when nothing is there yet. */
async function followLinks(path: string): Promise<string> {
  const link = await readlink(path).catch(() => null);
  return link === null ? path : followLinks(resolve(await realpath(dirname(path)), link));
}

async function put({ target, mode }: Step, text: string | null): Promise<void> {
  if (text === null) {
    await rm(target, { force: true });
    await removeMadeFolders(dirname(target));
  } else {
    await makeFolder(dirname(target));
    await replaceFile(target, exactBytes(text), mode ?? ORDINARY_MODE);
  }
}

async function makeFolder(folder: string): Promise<void> {
  try {
    await stat(folder);
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
    await makeFolder(dirname(folder));
    await mkdir(folder);
    await writeFile(join(folder, MADE_MARK), "");
  }
}

/** A folder of ours in which only other people's files are left becomes theirs. */
async function removeMadeFolders(folder: string): Promise<void> {
  const names = await namesIn(folder);
  if (!names.includes(MADE_MARK)) return;
  for (const name of names.filter((other) => other !== MADE_MARK)) {
    if (/roomtone.*\.conf$/.test(name)) return;
    if ((await namesIn(join(folder, name))).includes(MADE_MARK)) return;
  }
  // Tidying up never fails an edit, and rmdir leaves a folder that has anything in it.
  await rm(join(folder, MADE_MARK))
    .then(() => rmdir(folder))
    .catch(() => undefined);
  await removeMadeFolders(dirname(folder));
}

function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch(() => []);
}
