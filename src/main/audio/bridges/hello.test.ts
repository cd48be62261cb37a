import { expect, it } from "vitest";
import { formatsFor } from "./roles/formats";

it.each([
  [44100, 16, "flac"],
  [96000, 24, "flac"],
  [48000, 32, "pcm"],
] as const)("offers %i Hz and %i bits first, as %s in stereo", (sampleRate, bitDepth, codec) => {
  const formats = formatsFor({ sampleRate, bitDepth, channels: 1 });
  expect(formats[0]).toEqual({ codec, sampleRate, bitDepth, channels: 2 });
  expect(formats).toContainEqual({ codec: "flac", sampleRate: 48000, bitDepth: 16, channels: 2 });
  expect(formats.at(-1)?.codec).toBe("opus");
  expect(new Set(formats.map((format) => JSON.stringify(format))).size).toBe(formats.length);
});
