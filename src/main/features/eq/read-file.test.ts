import { expect, it } from "vitest";
import { decodeText } from "../../../shared/text-file";
import { readEqFile } from "./read-file";

const filtersIn = (text: string) => readEqFile(text).eq.filters;
const peak = (hz: number, gainDb: number, q: number, enabled = true) => ({
  type: "peak",
  hz,
  gainDb,
  q,
  enabled,
});

const REW = [
  "Filter Settings file",
  "",
  "Room EQ V5,20",
  "Notes:Küche",
  "Equaliser: Generic",
  "Filter  1: ON  PK       Fc    71,5 Hz  Gain  -6,5 dB  Q  4,25",
  "Filter  2: ON  PK       Fc   2\u00a0450 Hz  Gain   3,0 dB  Q 11,00",
  "Filter  3: OFF PK       Fc     300 Hz  Gain  -1,0 dB  Q  2,00",
  "Filter  4: ON  None   ",
  "",
].join("\r\n");

it.each([
  ["Latin-1", Buffer.from(REW, "latin1")],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${REW}`)],
  ["UTF-16", Buffer.from(`\ufeff${REW}`, "utf16le")],
])("reads REW's export in %s", (_, bytes) => {
  expect(readEqFile(decodeText(bytes))).toEqual({
    eq: {
      enabled: true,
      preampDb: 0,
      filters: [peak(71.5, -6.5, 4.25), peak(2450, 3, 11), peak(300, -1, 2, false)],
    },
    notes: ["Lines 1 to 5 are skipped as a heading"],
  });
});

it.each([
  ["Filter: ON PK Fc 1.275 Hz Gain -3 dB Q 2", { hz: 1275 }],
  ["Filter: ON PK Fc 12.500 Hz Gain -3,0 dB Q 2,0", { hz: 12_500 }],
  ["Filter: ON PK Fc 12,500 Hz Gain -3.0 dB Q 2", { hz: 12_500 }],
  ["Filter: ON PK Fc 12.500 Hz Gain -3.000 dB Q 2.000", { hz: 12.5 }],
  ["Filter: ON PK Fc 63.500 Hz Gain -3 dB Q 2", { hz: 63.5 }],
  ["filter 1:\ton\tpk\tfc 1.5kHz gain −3dB q 2 # hum", { hz: 1500, gainDb: -3, q: 2 }],
  ["Filter: ON PEQ Fc 100 Hz Gain 3 dB BW Oct 1", { q: expect.closeTo(Math.SQRT2, 3) }],
  ["Filter: ON Modal Fc 44 Hz Gain -8 dB Q 5.41 T60 target 300 ms", { type: "peak", q: 5.41 }],
  ["Filter: ON LSC Fc 105 Hz Gain 6 dB Q 0.70", { type: "low-shelf", hz: 105, q: 0.7 }],
  ["Filter: ON LS Fc 100 Hz Gain 0 dB", { hz: 100, q: expect.closeTo(0.671, 3) }],
  [
    "Filter: ON LS 12dB Fc 100 Hz Gain 8 dB",
    { hz: expect.closeTo(125.9, 1), q: expect.closeTo(0.707, 3) },
  ],
  [
    "Filter: ON HS Fc 1000 Hz Gain -8 dB Q 0.7071",
    { type: "high-shelf", hz: expect.closeTo(794.3, 0) },
  ],
  ["Filter: ON HP Fc 30 Hz", { type: "high-pass", q: Math.SQRT1_2 }],
  ["Filter: ON NO Fc 50 Hz", { type: "notch", q: 30 }],
  ["2 False Auto PK 63.8 -5.0 8.06 7.9", peak(63.8, -5, 8.06, false)],
])("reads %j", (line, filter) => expect(filtersIn(line)).toMatchObject([filter]));

it("keeps channels apart, and names each line that it skips", () => {
  const filter = "Filter: ON PK Fc 90 Hz Gain -3 dB Q 2";
  const lines = [
    "Preamp: -2 dB",
    "Preamp: -1,5 dB",
    "Channel: L",
    filter,
    "Channel: R",
    filter,
    "Channel: C",
    filter,
    "Channel: all",
    "Delay: 3 ms",
    "Filter: ON IIR Order 1 Coefficients 1 0 1 0",
    "what is this",
    "# a comment",
  ];
  const { eq, notes } = readEqFile(lines.join("\n"));
  expect(eq).toMatchObject({ preampDb: -3.5, filters: [{ side: "left" }, { side: "right" }] });
  expect(notes.map((note) => /^Line (\d+) is skipped/.exec(note)?.[1])).toEqual([
    "8",
    "10",
    "11",
    "12",
  ]);
});

it.each([
  ["", /It is no EQ/],
  ['{"filters": []}', /It is no EQ/],
  ["Preamp: -3 dB\nGraphicEQ: 20 -1; 21 -2", /graphic EQ/],
  ["x".repeat(300_000), /too large/],
  ["Filter: ON PK Fc 100 Hz Gain 1 dB Q 1\n".repeat(21), /21 filters/],
  ["Title\nFilter: ON PK Fc 100 Hz Gain 3 dB Q -2", /Line 2: .* unstable/],
  ["Filter: ON PK Fc 100 Hz Gain 3 dB Q 0", /unstable/],
  ["Filter: ON LSC 40 dB Fc 100 Hz Gain 20 dB", /unstable/],
  ["Filter: ON PK Fc 30000 Hz Gain 3 dB Q 2", /frequency must be/],
  ["Filter: ON PK Fc 100 Hz Gain 90 dB Q 2", /gain must be/],
  ["Filter: ON PK Fc 100 Hz Gain 3 dB", /no Q/],
  ["Filter: ON HP Fc 100 Hz Q high", /Q is no number/],
  ["Filter: ON PK Fc 12.500 Hz Gain -3.0 dB Q 2", /can mean 12.5 or 12500/],
  ["Preamp: loud", /preamp must be/],
])("refuses case %#", (text, why) => expect(() => readEqFile(text)).toThrow(why));
