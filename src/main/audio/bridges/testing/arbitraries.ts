import fc from "fast-check";

export const OPTIONS = { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 200) };
export const NO_TIMEOUT = 0;

/** Mostly `value`, with now and then a part of it replaced by anything. */
export function damaged(value: unknown): fc.Arbitrary<unknown> {
  let intact: fc.Arbitrary<unknown> = fc.constant(value);
  if (Array.isArray(value)) intact = fc.tuple(...value.map(damaged));
  else if (typeof value === "object" && value) {
    intact = fc.record(Object.fromEntries(Object.entries(value).map(([k, v]) => [k, damaged(v)])));
  }
  return fc.oneof({ weight: 20, arbitrary: intact }, fc.jsonValue({ maxDepth: 2 }));
}

export const bytes = (start: Uint8Array): fc.Arbitrary<Buffer> =>
  fc.uint8Array({ maxLength: 30 }).map((rest) => Buffer.concat([start, rest]));
