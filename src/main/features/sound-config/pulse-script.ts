// Roomtone's marked block in the user's default.pa. No byte outside the block is ever changed.

import { join } from "node:path";
import type { FileEdit } from "../../../shared/sound-settings";
import { UserError } from "../../base/errors";
import { readExact } from "./disk";
import { SYSTEM_FOLDERS, type SystemFolders } from "./folders";
import { readDaemonConf, userPulseFile } from "./pulse-daemon";

const BEGIN = "### BEGIN Roomtone";
const END = "### END Roomtone";

// The first marker records what else we added, since removal must take that away too.
const MADE_FILE = " (which made this file)";
const ADDED_BREAK = " (which ended the line above)";

/** PulseAudio would read the rest of a longer line as a command of its own. */
const MAX_LINE_BYTES = 2046;

interface Surroundings {
  head: string;
  tail: string;
  remark: string;
}

/** Plans the block with these commands in it, or with none its removal. */
export async function planPulseBlock(
  env: NodeJS.ProcessEnv,
  commands: readonly string[],
  folders: SystemFolders = SYSTEM_FOLDERS,
): Promise<FileEdit> {
  commands.forEach(checkCommand);
  const { assignments } = await readDaemonConf(env, folders);
  const chosen =
    env.PULSE_SCRIPT ?? assignments.findLast(({ key }) => key === "default-script-file")?.value;
  const path = chosen || (await userPulseFile(env, "default.pa"));
  const before = await readExact(path);
  const systemScript = join(folders.etc, "pulse", "default.pa");
  const include = `.include ${systemScript}\n`;

  const found = before === null ? null : findBlock(before, path);
  if (commands.length === 0) {
    return { path, before, after: found ? withoutBlock(found, include) : before };
  }
  if (before === null && (await readExact(systemScript)) === null) {
    throw new UserError(`There is no ${systemScript} for a new ${path} to include`);
  }
  if (before?.includes("\0")) throw new UserError(`${path} is not plain text: save it as UTF-8`);
  return { path, before, after: withBlock(found ?? placeAtEnd(before, include), commands) };
}

function checkCommand(command: string): void {
  if (/[\p{Cc}\p{Cs}]/u.test(command) || /^\s*[#.]/.test(command)) {
    throw new UserError("A line for default.pa must be one command, with no control characters");
  }
  if (Buffer.byteLength(command) > MAX_LINE_BYTES) {
    throw new UserError(`A line for default.pa can be at most ${MAX_LINE_BYTES} bytes long`);
  }
}

function placeAtEnd(text: string | null, include: string): Surroundings {
  if (text === null) return { head: include, tail: "", remark: MADE_FILE };
  if (text === "" || text.endsWith("\n")) return { head: text, tail: "", remark: "" };
  return { head: `${text}\n`, tail: "", remark: ADDED_BREAK };
}

function withBlock({ head, tail, remark }: Surroundings, commands: readonly string[]): string {
  // An absent card must not stop the server. The user's later lines then fail as they did before,
  // unless an included file, which may have switched that, leaves it unknown.
  const lastSwitch = head.match(/^[ \t]*\.(?:fail|nofail|include)\b/gm)?.at(-1) ?? ".fail";
  const restore = lastSwitch.endsWith(".fail") ? [".fail"] : [];
  return `${head}${[BEGIN + remark, ".nofail", ...commands, ...restore, END].join("\n")}\n${tail}`;
}

function withoutBlock({ head, tail, remark }: Surroundings, include: string): string | null {
  if (tail !== "") return head + tail;
  if (remark === MADE_FILE && head === include) return null;
  return remark === ADDED_BREAK ? head.replace(/\n$/, "") : head;
}

function findBlock(text: string, path: string): Surroundings | null {
  const lines = text.split(/(?<=\n)/);
  const damaged = (index: number, reason: string): UserError =>
    new UserError(`${path}, line ${index + 1}: ${reason}. Mend or delete Roomtone's block by hand`);
  let begin: { index: number; remark: string } | undefined;
  let end: number | undefined;

  for (const [index, line] of lines.entries()) {
    if (!/^\s*#*\s*(BEGIN|END)\s+Roomtone/i.test(line)) continue;
    const marker = line.trim();
    const remark = ["", MADE_FILE, ADDED_BREAK].find((known) => marker === BEGIN + known);
    if (remark !== undefined) {
      if (begin) throw damaged(index, `"${BEGIN}" is there a second time`);
      begin = { index, remark };
    } else if (marker !== END) {
      throw damaged(index, "this marker has been changed");
    } else if (!begin || end !== undefined) {
      throw damaged(index, `"${END}" has no "${BEGIN}" before it`);
    } else {
      end = index;
    }
  }
  if (!begin) return null;
  if (end === undefined) throw damaged(begin.index, `"${BEGIN}" has no "${END}" after it`);
  const head = lines.slice(0, begin.index).join("");
  return { head, tail: lines.slice(end + 1).join(""), remark: begin.remark };
}
