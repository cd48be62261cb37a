// Seeded. FUZZ_RUNS sets the number of cases for each property.

import fc from "fast-check";
import { expect, it } from "vitest";
import { biquadOf } from "../../../shared/biquad";
import { parseCommand } from "../../../shared/commands";
import { FILTER_TYPES, FLAT, hasGain, type Eq, type FilterType } from "../../../shared/eq";
import { headroomDb } from "../../../shared/eq-response";
import { NO_TIMEOUT, OPTIONS } from "../../audio/bridges/testing/arbitraries";
import { UserError } from "../../base/errors";
import { readEqFile } from "./read-file";
import { writeEqFile } from "./write-file";

const thousandths = (min: number, max: number) =>
  fc.integer({ min: 1000 * min, max: 1000 * max }).map((one) => one / 1000);
const filter = fc
  .record(
    {
      type: fc.constantFrom(...(Object.keys(FILTER_TYPES) as FilterType[])),
      hz: fc.oneof(thousandths(5, 30), thousandths(5, 23_000)),
      gainDb: thousandths(-2, 2),
      q: thousandths(0.01, 200).map((q) => Math.min(q, 1 + q / 1000)),
      enabled: fc.boolean(),
      side: fc.constantFrom("left", "right"),
    },
    { requiredKeys: ["type", "hz", "gainDb", "q", "enabled"], noNullPrototype: true },
  )
  .map((one) => ({ ...one, gainDb: hasGain(one.type) ? one.gainDb : 0 }));
const anEq = fc
  .record({
    bassDb: thousandths(-12, 12),
    balance: fc.integer({ min: -100, max: 100 }),
    mono: fc.boolean(),
    filters: fc.array(filter, { maxLength: 20 }),
  })
  .map((fields): Eq => ({ ...FLAT, ...fields }));
const word = fc.oneof(
  fc.constantFrom(
    "Filter:",
    "ON",
    "OFF",
    "PK",
    "LS",
    "HSC",
    "6dB",
    "Fc",
    "Hz",
    "kHz",
    "Gain",
    "dB",
    "Q",
    "BW Oct",
    "Preamp:",
    "Channel:",
    "L",
    "\n",
    "1.275",
    "0",
    "-1",
    "1e999",
    "# Roomtone bass\n",
  ),
  fc.double().map(String),
  fc.string({ unit: "binary", maxLength: 4 }),
);

it("what is exported is imported as it was", NO_TIMEOUT, () => {
  fc.assert(
    fc.property(anEq, (eq) => {
      const { eq: read, notes } = readEqFile(writeEqFile(eq));
      expect({ ...FLAT, ...read, notes }).toEqual({
        ...eq,
        preampDb: expect.closeTo(headroomDb(eq), 1),
        notes: [],
      });
    }),
    OPTIONS,
  );
});

it(
  "a damaged file is refused in words, or gives stable filters that can be set",
  NO_TIMEOUT,
  () => {
    const damaged = fc
      .tuple(anEq, fc.array(fc.tuple(fc.nat(), word), { maxLength: 6 }))
      .map(([eq, edits]) => {
        const words = writeEqFile(eq).split(" ");
        for (const [at, text] of edits) words[at % words.length] = text;
        return words.join(" ");
      });
    fc.assert(
      fc.property(
        fc.oneof(
          damaged,
          fc.array(word, { size: "medium" }).map((words) => words.join(" ")),
        ),
        (text) => {
          let eq;
          try {
            ({ eq } = readEqFile(text));
          } catch (error) {
            if (error instanceof UserError) return;
            throw error;
          }
          expect(parseCommand({ type: "eq/set", room: "", eq })).toMatchObject({ ok: true });
          const biquads = (eq.filters ?? []).flatMap((one) =>
            [8000, 48_000, 192_000].map((rate) => biquadOf(one, rate)),
          );
          expect(
            biquads.filter(({ a1, a2 }) => !(Math.abs(a2) < 1 && Math.abs(a1) < 1 + a2)),
          ).toEqual([]);
        },
      ),
      OPTIONS,
    );
  },
);
