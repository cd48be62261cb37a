// Just enough of the zip format for one archive whose hash is known: a new Debian has no `unzip`.

import { promisify } from "node:util";
import { inflateRaw } from "node:zlib";

const END_OF_DIRECTORY = Buffer.from("PK\x05\x06", "latin1");
const METHOD_STORED = 0;

interface ZipFile {
  name: string;
  mode: number;
  read(): Promise<Buffer>;
}

export function* zipFiles(zip: Buffer): Generator<ZipFile> {
  const end = zip.lastIndexOf(END_OF_DIRECTORY);
  let entry = zip.readUInt32LE(end + 16);
  for (let left = zip.readUInt16LE(end + 10); left > 0; left--) {
    const method = zip.readUInt16LE(entry + 10);
    const packedSize = zip.readUInt32LE(entry + 20);
    const mode = zip.readUInt16LE(entry + 40) & 0o777;
    const header = zip.readUInt32LE(entry + 42);
    const nameEnd = entry + 46 + zip.readUInt16LE(entry + 28);
    const name = zip.toString("utf8", entry + 46, nameEnd);
    entry = nameEnd + zip.readUInt16LE(entry + 30) + zip.readUInt16LE(entry + 32);
    if (name.endsWith("/")) continue;

    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    const packed = zip.subarray(start, start + packedSize);
    yield {
      name,
      mode,
      read: async () => (method === METHOD_STORED ? packed : promisify(inflateRaw)(packed)),
    };
  }
}
