import { createReadStream } from "node:fs";
import { homedir } from "node:os";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { MAX_TEXT_BYTES } from "../../shared/eq";
import { decodeText } from "../../shared/text-file";
import { UserError } from "../base/errors";
import { whyUnreadable } from "../base/files";

/** A shell leaves the "~" of `--file=~/bell.wav` alone, and a file manager copies a URL. */
export function pathOf(typed: string): string {
  if (typed.startsWith("file:///")) return fileURLToPath(typed);
  return resolve(typed.replace(/^~(?=\/)/, () => homedir()));
}

/** "-" is the standard input. `what` is what the file should be, such as "an EQ". */
export async function readTextFile(typed: string, what: string): Promise<string> {
  const path = pathOf(typed);
  const chunks: Buffer[] = [];
  try {
    // A pipe or a device may never end.
    for await (const chunk of typed === "-" ? process.stdin : createReadStream(path)) {
      chunks.push(chunk as Buffer);
      if (chunks.reduce((sum, { length }) => sum + length, 0) > MAX_TEXT_BYTES)
        throw new UserError(
          `${path} is too large to be ${what}, which has ${MAX_TEXT_BYTES / 1024} KB at most`,
        );
    }
  } catch (error) {
    throw error instanceof UserError ? error : new UserError(whyUnreadable(error, path));
  }
  const text = decodeText(Buffer.concat(chunks));
  if (text.includes("\0")) throw new UserError(`${path} is not text, and so not ${what}`);
  return text;
}
