import { appendToLog } from "./log-file";

const FOLD_MS = 60_000;
const MAX_MESSAGES_PER_FOLD = 200;
const MAX_MESSAGE_CHARACTERS = 4000;
const MAX_EARLY_ENTRIES = 50;
/** A 32-byte key in base64url, or a pairing token. */
const SECRET = /(?<![\w-])[\w-]{43}(?![\w-])|\bSP:[A-Z\d]{20,}/gi;
/** What steers a terminal, breaks a line or turns text around. */
const CONTROL = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

let folder: string | null = null;
/** Until a launch has succeeded, entries wait here. */
const early: string[] = [];
const recent = new Map<string, { repeats: number; onStderr: boolean }>();
let leftOut = 0;
let foldTimer: NodeJS.Timeout | undefined;

/** Further lines are indented, so that no name can pass for an entry. */
function harmless(message: string): string {
  return message
    .replace(SECRET, "[key]")
    .slice(0, MAX_MESSAGE_CHARACTERS)
    .split("\n")
    .map((line) => line.replaceAll("\t", " ").replace(CONTROL, "\ufffd"))
    .join("\n  ");
}

function write(text: string, onStderr: boolean): void {
  if (onStderr) console.error(text);
  const entry = `${new Date().toISOString()} ${text}\n`;
  if (folder !== null) appendToLog(folder, entry);
  else if (early.length < MAX_EARLY_ENTRIES) early.push(entry);
}

function take(message: string, onStderr: boolean): void {
  const text = harmless(message);
  const known = recent.get(text);
  foldTimer ??= setTimeout(flushLog, FOLD_MS).unref();
  if (known) known.repeats++;
  else if (recent.size >= MAX_MESSAGES_PER_FOLD) leftOut++;
  else {
    recent.set(text, { repeats: 0, onStderr });
    write(text, onStderr);
  }
}

/** Tells whoever runs Roomtone of something that went wrong. Never give it a key or a token. */
export function log(message: string): void {
  take(message, true);
}

/** For what the user is shown anyway: it goes to the file alone. */
export function logToFile(message: string): void {
  take(message, false);
}

/** Writes how often each recent message came again. */
export function flushLog(): void {
  clearTimeout(foldTimer);
  foldTimer = undefined;
  for (const [text, { repeats, onStderr }] of recent) {
    const times = repeats === 1 ? "once more" : `${repeats} more times`;
    if (repeats > 0) write(`${text.split("\n", 1).join()} (${times})`, onStderr);
  }
  if (leftOut > 0) write(`${leftOut} further messages were left out`, true);
  recent.clear();
  leftOut = 0;
}

/** Before this, no file is written. */
export function startLogFile(logFolder: string): void {
  folder = logFolder;
  for (const entry of early.splice(0)) appendToLog(folder, entry);
}
