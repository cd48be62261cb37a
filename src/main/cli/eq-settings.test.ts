import { expect, it } from "vitest";
import { FLAT, type Filter } from "../../shared/eq";
import { readEqFile } from "../features/eq/read-file";
import { changesOf } from "./eq-settings";

const peak = (hz: number, enabled = true): Filter => ({
  type: "peak",
  hz,
  gainDb: -5,
  q: 8,
  enabled,
});
const set = (typed: string) =>
  changesOf(
    typed.split(" "),
    { ...FLAT, filters: [peak(50), peak(60)] },
    async (line) => readEqFile(line).eq.filters![0]!,
  );

it.each([
  ["bass 3 treble -2,5dB", { bassDb: 3, trebleDb: -2.5 }],
  ["--bass=+3 dB --mono", { bassDb: 3, mono: true }],
  ["balance L20 mono no", { balance: -20, mono: false }],
  ["balance 30% right", { balance: 30 }],
  ["balance centre", { balance: 0 }],
  ["filter PK 70 Hz -5 dB Q8", { filters: [peak(50), peak(60), peak(70)] }],
  ["filter 1 PK Fc 1.5 kHz Gain -5 dB Q 8", { filters: [peak(1500), peak(60)] }],
  ["filter 1 remove filter 2 off", { filters: [peak(60, false)] }],
  ["filter 2 NO 50 9", { filters: [peak(50), { ...peak(50), type: "notch", gainDb: 0, q: 9 }] }],
])("takes %j", async (typed, changes) => expect(await set(typed)).toEqual(changes));

it.each([
  ["loudness 3", /no setting "loudness"/],
  ["bass more", /Bass must be a number/],
  ["filter 9 off", /no filter 9/],
  ["filter HP 30 1 2", /takes Fc, Q/],
])("refuses %j", (typed, why) => expect(set(typed)).rejects.toThrow(why));
