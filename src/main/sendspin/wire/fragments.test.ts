import fc from "fast-check";
import { expect, it } from "vitest";
import { MAX_FRAGMENTS, MAX_MESSAGE_BYTES, Reassembler } from "./fragments";
import { ProtocolError } from "./protocol-error";

it("joins a message however it was cut, and then takes the next", () => {
  const reassembler = new Reassembler();
  fc.assert(
    fc.property(fc.array(fc.uint8Array(), { minLength: 1 }), (parts) => {
      const results = parts.map((part, index) => {
        const last = Number(index === parts.length - 1);
        return reassembler.add(Buffer.of(1, ...(index === 0 ? [2 + last, 4] : [last]), ...part));
      });
      expect(results.pop()).toEqual(Buffer.concat([Buffer.of(4), ...parts]));
      expect(results.filter(Boolean)).toEqual([]);
    }),
    { seed: 1 },
  );
});

const FIRST = Buffer.of(1, 2, 4);

it.each<[string, Buffer[], Buffer]>([
  ["a first fragment inside a message", [FIRST], FIRST],
  ["a whole message inside a message", [FIRST], Buffer.of(4)],
  ["a later fragment with no first", [], Buffer.of(1, 1)],
  ["a reserved flag", [], Buffer.of(1, 6, 4)],
  ["a fragmented fragment", [], Buffer.of(1, 2, 1)],
  ["missing flags", [], Buffer.of(1)],
  ["a missing message ID", [], Buffer.of(1, 2)],
  ["too many bytes", [FIRST], Buffer.alloc(MAX_MESSAGE_BYTES + 2, 1)],
  [
    "too many fragments",
    [FIRST, ...Array<Buffer>(MAX_FRAGMENTS - 1).fill(Buffer.of(1, 0))],
    Buffer.of(1, 0),
  ],
])("refuses %s", (_what, accepted, refused) => {
  const reassembler = new Reassembler();
  for (const fragment of accepted) reassembler.add(fragment);
  expect(() => reassembler.add(refused)).toThrow(ProtocolError);
});
