import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { noise, sine } from "../../../../e2e/support/sound-server";
import type { StreamFormat } from "../../../shared/formats";
import { chunkFramesAt, codecHeaderOf, createEncoder } from "./encoders";
import { FLAC_RATES } from "./flac-encoder";

const SIGNALS: ((frame: number) => number)[] = [
  () => 0,
  sine({ seconds: 1 }).sampleAt,
  noise({ seconds: 1, peakDb: -40 }).sampleAt,
  noise({ seconds: 1, peakDb: 6 }).sampleAt,
  (frame) => (frame % 2 ? 1 : -1),
  (frame) => Number(frame === 300),
  () => -0.25,
];

function chunksOf(format: StreamFormat, firstNumber: number): Buffer {
  const encode = createEncoder(format);
  const length = 2 * chunkFramesAt(format.sampleRate);
  return Buffer.concat(
    SIGNALS.map((sampleAt, index) =>
      encode(
        Float32Array.from({ length }, (_, at) => sampleAt(at >> 1) * (at % 2 ? 0.5 : 1)),
        firstNumber + index,
      ),
    ),
  );
}

const FORMATS = [
  ...FLAC_RATES.map((sampleRate) => ({ sampleRate, bitDepth: 24, channels: 2, first: 0 })),
  ...[125, 2045, 65_533, 2 ** 26 - 3].map((first) => ({
    sampleRate: 44_100,
    bitDepth: 16,
    channels: 1 + (first % 2),
    first,
  })),
  { sampleRate: 48_000, bitDepth: 16, channels: 1, first: 0 },
];

it.each(FORMATS)("libFLAC decodes %j to the very same PCM", ({ first, ...rest }) => {
  const format: StreamFormat = { codec: "flac", ...rest };
  const input = Buffer.concat([
    Buffer.from(codecHeaderOf(format)!, "base64"),
    chunksOf(format, first),
  ]);
  const raw = ["--force-raw-format", "--endian=little", "--sign=signed"];
  const decoded = execFileSync("flac", ["--decode", "--stdout", "--totally-silent", ...raw, "-"], {
    input,
  });
  expect(decoded.equals(chunksOf({ ...format, codec: "pcm" }, 0))).toBe(true);
  expect(input.length).toBeLessThan(0.7 * decoded.length);
});

it("packs PCM little-endian, clips it, and mixes mono from both sides", () => {
  const stereo = new Float32Array(2 * chunkFramesAt(48_000));
  stereo.set([0.5, -0.25, 2, -2]);
  const start = (bitDepth: number, channels: number, bytes: number) =>
    createEncoder({ codec: "pcm", sampleRate: 48_000, bitDepth, channels })(stereo, 0).toString(
      "hex",
      0,
      bytes,
    );
  expect(start(16, 2, 8)).toBe("004000e0ff7f0080");
  expect(start(24, 2, 12)).toBe("0000400000e0ffff7f000080");
  expect(start(16, 1, 4)).toBe("00100000");
});
