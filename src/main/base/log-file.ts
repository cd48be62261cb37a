import { appendFileSync, mkdirSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";

export const MAX_LOG_BYTES = 1 << 20;
const OLDER_FILES = 2;

function rotate(path: string): void {
  for (let age = OLDER_FILES; age > 0; age--) {
    const younger = age === 1 ? path : `${path}.${age - 1}`;
    if (statSync(younger, { throwIfNoEntry: false })) renameSync(younger, `${path}.${age}`);
  }
}

/** At once, so that the last line before a crash is there. It keeps no file open. */
export function appendToLog(folder: string, entry: string): void {
  const path = join(folder, "roomtone.log");
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
    if (size + Buffer.byteLength(entry) > MAX_LOG_BYTES) rotate(path);
    appendFileSync(path, entry, { mode: 0o600 });
  } catch {
    // A full or read-only disk must not stop the music, and stderr still works.
  }
}
