// Text files as other programs save them.

/** By the mark, or by the zero bytes of the first two characters, which are ASCII in any such file. */
export function utf16Of(bytes: Uint8Array): "utf-16le" | "utf-16be" | null {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return "utf-16be";
  return null;
}

/** UTF-8, UTF-16 or Latin-1. */
export function decodeText(bytes: Uint8Array): string {
  const utf16 = utf16Of(bytes);
  const text = new TextDecoder(utf16 ?? "utf-8").decode(bytes);
  if (utf16 || !text.includes("\ufffd")) return text;
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
}

/** With plain spaces and minus signs, and none at the ends. */
export function linesOf(text: string): string[] {
  return text.split(/\r\n?|\n/).map((line) => line.normalize("NFKC").replace(/[−–]/g, "-").trim());
}
