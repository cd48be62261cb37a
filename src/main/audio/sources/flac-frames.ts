// The FLAC library decodes one frame a call, and a chunk may hold several.

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x8005 : 0);
  return crc;
});

const MIN_FRAME_BYTES = 9;

export function crc16(bytes: Uint8Array, from: number, to: number, start: number): number {
  let crc = start;
  for (let index = from; index < to; index++) {
    crc = ((crc << 8) & 0xffff) ^ CRC_TABLE[(crc >> 8) ^ bytes[index]!]!;
  }
  return crc;
}

/** A frame ends where its checksum comes out right and the first bytes of the chunk recur. */
export function splitFlacFrames(chunk: Uint8Array): Uint8Array[] {
  const frames: Uint8Array[] = [];
  let start = 0;
  let checked = 0;
  let crc = 0;
  for (let at = chunk.indexOf(0xff, 1); at !== -1; at = chunk.indexOf(0xff, at + 1)) {
    const sameRate = ((chunk[at + 2] ?? 0) & 0x0f) === (chunk[2]! & 0x0f);
    if (chunk[at + 1] !== chunk[1] || !sameRate || at - start < MIN_FRAME_BYTES) continue;
    crc = crc16(chunk, checked, at, crc);
    checked = at;
    if (crc !== 0) continue;
    frames.push(chunk.subarray(start, at));
    start = at;
  }
  frames.push(chunk.subarray(start));
  return frames;
}
