// Between the bytes of a config file and its text.

import { isUtf8 } from "node:buffer";
import { utf16Of } from "../../shared/text-file";

/** A run of bytes that may be one character, or else a single byte above ASCII. */
const SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const STRAY_BYTE = /([\udc80-\udcff])/u;
const STRAY_BASE = 0xdc00;

/** Text from which `exactBytes` gives the same bytes again, whatever they were. */
export function exactText(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString("utf8");
  return bytes.toString("latin1").replace(SEQUENCE, (run) => {
    const sequence = Buffer.from(run, "latin1");
    return isUtf8(sequence)
      ? sequence.toString("utf8")
      : String.fromCharCode(...Array.from(sequence, (byte) => STRAY_BASE + byte));
  });
}

export function exactBytes(text: string): Buffer {
  return Buffer.concat(
    text
      .split(STRAY_BYTE)
      .map((part, index) =>
        index % 2 === 1 ? Buffer.of(part.charCodeAt(0) - STRAY_BASE) : Buffer.from(part),
      ),
  );
}

export interface DecodedText {
  /** With no byte-order mark, and every line ended by \n alone. */
  text: string;
  /** What about the encoding no sound server understands. */
  objection: string | null;
}

export function decodeConfig(bytes: Buffer): DecodedText {
  const utf16 = utf16Of(bytes);
  const text = utf16 ? new TextDecoder(utf16).decode(bytes) : exactText(bytes);
  const marked = text.startsWith("\ufeff");
  return {
    text: text.slice(marked ? 1 : 0).replace(/\r\n?/g, "\n"),
    objection: utf16
      ? "it is saved as UTF-16, not as plain UTF-8"
      : marked
        ? "it starts with a byte-order mark, which plain UTF-8 has not"
        : null,
  };
}
