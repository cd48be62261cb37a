import type { Picture } from "../contract";

/** A small file can declare a huge image, which would fill the memory of whoever shows it. */
const MAX_SIDE_PIXELS = 4096;

const PNG_START = Buffer.from("89504e470d0a1a0a0000000d49484452", "hex");
const JPEG_START = Buffer.from("ffd8ff", "hex");
/** Baseline, extended and progressive: the kinds of JPEG that browsers show. */
const JPEG_FRAME_MARKERS = [0xc0, 0xc1, 0xc2];

function startsWith(bytes: Buffer, start: Buffer): boolean {
  return bytes.subarray(0, start.length).equals(start);
}

function pngSides(bytes: Buffer): number[] | null {
  if (bytes.length < 24 || !startsWith(bytes, PNG_START)) return null;
  return [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
}

function jpegSides(bytes: Buffer): number[] | null {
  if (!startsWith(bytes, JPEG_START)) return null;
  for (let at = 2; at + 9 <= bytes.length && bytes[at] === 0xff;) {
    const marker = bytes.readUInt8(at + 1);
    if (JPEG_FRAME_MARKERS.includes(marker)) {
      return [bytes.readUInt16BE(at + 5), bytes.readUInt16BE(at + 7)];
    }
    at += marker === 0xff ? 1 : 2 + bytes.readUInt16BE(at + 2);
  }
  return null;
}

/** By the file's own header. Null for any other format, and for a size that no cover has. */
export function imageTypeOf(bytes: Buffer): Picture["mediaType"] | null {
  const fit = (sides: number[] | null): boolean =>
    sides?.every((side) => side > 0 && side <= MAX_SIDE_PIXELS) ?? false;
  if (fit(jpegSides(bytes))) return "image/jpeg";
  return fit(pngSides(bytes)) ? "image/png" : null;
}
