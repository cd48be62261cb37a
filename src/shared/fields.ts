// The values that commands and stored settings have in common, each with its refusal in words.

import * as z from "zod";

export const MAX_DELAY_MS = 5000;

/** Sendspin's limit for the name of a player. */
export const MAX_NAME_BYTES = 64;

export function utf8Length(text: string): number {
  let bytes = 0;
  for (const character of text) {
    const code = character.codePointAt(0) ?? 0;
    bytes += code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
  }
  return bytes;
}

/** Cuts text to a number of UTF-8 bytes, between characters. */
export function truncateUtf8(text: string, maxBytes: number): string {
  const characters = Array.from(text).slice(0, maxBytes);
  while (utf8Length(characters.join("")) > maxBytes) characters.pop();
  return characters.join("");
}

export function wholeNumber(what: string, min: number, max: number): z.ZodInt {
  const error = `${what} must be a whole number from ${min} to ${max}`;
  return z.int({ error }).min(min, { error }).max(max, { error });
}

export const volumeField = wholeNumber("Volume", 0, 100);
export const volumeStepField = wholeNumber("A volume step", -100, 100);
export const delayField = wholeNumber("Delay in milliseconds", 0, MAX_DELAY_MS);
export const delayTrimField = wholeNumber("A delay's trim in microseconds", -999, 999);

/** A room's or a speaker's delay with its trim. */
export function fullDelayMs({
  delayMs,
  delayTrimUs = 0,
}: {
  delayMs: number;
  delayTrimUs?: number;
}): number {
  return (1000 * delayMs + delayTrimUs) / 1000;
}

export const nameField = z
  .string()
  .trim()
  .min(1, { error: "A name cannot be empty" })
  .refine((name) => !/\p{Cc}/u.test(name), {
    error: "A name cannot hold line breaks or other control characters",
  })
  .refine((name) => utf8Length(name) <= MAX_NAME_BYTES, {
    error: `A name can be at most ${MAX_NAME_BYTES} bytes long`,
  });
