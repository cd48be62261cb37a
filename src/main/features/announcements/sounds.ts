// Where an announcement's sound comes from: a file, or espeak-ng.

import { execFile } from "node:child_process";
import { readFile, stat } from "node:fs/promises";
import { UserError } from "../../base/errors";
import { whyUnreadable } from "../../base/files";
import { decodeSound, type Sound } from "./decode";

const MAX_MEGABYTES = 50;
const MAX_BYTES = MAX_MEGABYTES * 1e6;
const SPEECH_WITHIN_MS = 10_000;

export async function soundOfFile(path: string): Promise<Sound> {
  const refuse = (error: unknown): never => {
    throw new UserError(whyUnreadable(error, path));
  };
  const file = await stat(path).catch(refuse);
  // A pipe or a device may never end.
  if (!file.isFile()) {
    throw new UserError(`${path} is ${file.isDirectory() ? "a folder, " : ""}not a sound file`);
  }
  if (file.size === 0) throw new UserError(`${path} is empty`);
  if (file.size > MAX_BYTES) {
    throw new UserError(`${path} is too large: an announcement can have ${MAX_MEGABYTES} MB`);
  }
  return decodeSound(await readFile(path).catch(refuse), path);
}

/** Gives a WAV file, or null if there is no such voice. */
function speak(text: string, voice: string): Promise<Buffer | null> {
  const options = { encoding: "buffer", maxBuffer: MAX_BYTES, timeout: SPEECH_WITHIN_MS } as const;
  return new Promise((resolve, reject) => {
    const args = ["--stdin", "--stdout", "-b", "1", "-v", voice];
    const child = execFile("espeak-ng", args, options, (error, wave, complaint) => {
      if (!error) return resolve(wave);
      if (/voice/i.test(complaint.toString())) return resolve(null);
      const why = complaint.toString().trim().split("\n")[0] || (error.signal ?? error.code);
      reject(
        new UserError(
          error.code === "ENOENT"
            ? "Speech needs espeak-ng, which is not installed. Install it, or announce a file"
            : `espeak-ng has failed (${why})`,
        ),
      );
    });
    // Its end says what went wrong.
    child.stdin?.on("error", () => {});
    // To espeak-ng, control characters are commands and "[[" begins phonemes.
    child.stdin?.end(`${text.replace(/\p{Cc}/gu, " ").replace(/\[(?=\[)/g, "[ ")}\n`);
  });
}

export async function soundOfText(
  text: string,
  voice: string | undefined,
  { LC_ALL, LC_MESSAGES, LANG }: NodeJS.ProcessEnv,
): Promise<Sound> {
  const language = /^[a-z]{2,3}(?![a-z])/.exec(LC_ALL || LC_MESSAGES || LANG || "")?.[0] ?? "en";
  for (const candidate of voice === undefined ? [language, "en"] : [voice]) {
    const wave = await speak(text, candidate);
    if (wave) return decodeSound(wave, "The speech");
  }
  throw new UserError(`espeak-ng has no voice "${voice ?? "en"}". See "espeak-ng --voices"`);
}
