export function announce(serverUs: number, size: number): Buffer {
  const message = Buffer.of(8, 2, ...Buffer.alloc(12));
  message.writeBigInt64BE(BigInt(serverUs), 2);
  message.writeUInt32BE(size, 10);
  return message;
}

export function part(data: Uint8Array): Buffer {
  return Buffer.of(8, 0, ...data);
}

/** As much of a PNG as Roomtone reads. */
export function pngHeader(side: number): Buffer {
  const header = Buffer.from(`89504e470d0a1a0a0000000d49484452${"00".repeat(8)}`, "hex");
  header.writeUInt32BE(side, 16);
  header.writeUInt32BE(side, 20);
  return header;
}
