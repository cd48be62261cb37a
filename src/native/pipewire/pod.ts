// Just enough of SPA's binary format to write a parameter.

const TYPES = { id: 3, long: 5, object: 15 };

function words(...values: number[]): Buffer {
  return Buffer.from(Uint32Array.from(values).buffer);
}

function pod(type: number, body: Buffer): Buffer {
  return Buffer.concat([words(body.length, type), body, Buffer.alloc(-body.length & 7)]);
}

export function idPod(id: number): Buffer {
  return pod(TYPES.id, words(id));
}

export function longPod(value: number): Buffer {
  return pod(TYPES.long, Buffer.from(BigInt64Array.of(BigInt(Math.round(value))).buffer));
}

export function objectPod(type: number, id: number, fields: [key: number, pod: Buffer][]): Buffer {
  const parts = fields.flatMap(([key, value]) => [words(key, 0), value]);
  return pod(TYPES.object, Buffer.concat([words(type, id), ...parts]));
}
