import { expect, it } from "vitest";
import { encoderFor } from "./encode";

it("gives back every 16-bit sample as it was, and clips what is beyond", () => {
  const samples = Int16Array.from({ length: 65_536 }, (_, at) => at - 32_768);
  const floats = Float32Array.from(samples, (sample) => sample / 32_768);
  expect(
    encoderFor("int16", floats.length)(floats).every((sample, at) => sample === samples[at]),
  ).toBe(true);
  expect([...encoderFor("int16", 2)(Float32Array.of(1.5, -1.5))]).toEqual([32_767, -32_768]);
});

it("puts 24 bits at the top of 32, and does not wrap at full scale", () => {
  const encoded = encoderFor("int32", 3)(Float32Array.of(0x7fffff / 2 ** 23, 1, -1));
  expect([...encoded]).toEqual([0x7fffff00, 2 ** 31 - 1, -(2 ** 31)]);
});
