import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { peakDb, sineDb } from "../../../../e2e/support/measure";
import { sine } from "../../../../e2e/support/sound-server-playback";
import { waveOf } from "../../../../e2e/support/wave";
import { UserError } from "../../base/errors";
import { decodeSound } from "./decode";
import { soundOfFile, soundOfText } from "./sounds";

const folder = mkdtempSync(join(tmpdir(), "roomtone-sounds-"));
afterAll(() => rmSync(folder, { recursive: true }));

const tone = (frequencyHz: number) => sine({ seconds: 1, rate: 44_100, frequencyHz, peakDb: -12 });
const WAVE = waveOf({ ...tone(600), rightAt: tone(1500).sampleAt });

function encoded(command: string, input = WAVE): Buffer {
  const [program, ...args] = command.split(" ");
  return execFileSync(program!, args, { input, stdio: "pipe", maxBuffer: 1e8 });
}

const ID3 = Buffer.concat([Buffer.from("ID3\x03\0\0\0\x10\0\0", "latin1"), Buffer.alloc(1 << 18)]);
const FILES = {
  WAV: WAVE,
  FLAC: encoded("flac -c -"),
  "FLAC in Ogg": encoded("flac --ogg -c -"),
  "FLAC behind a tag": Buffer.concat([ID3, encoded("flac -c -")]),
  MP3: encoded("lame -b 192 - -"),
  "MP3 with tags": Buffer.concat([ID3, encoded("lame -b 192 --tt Bell --add-id3v2 - -")]),
  "Ogg Vorbis": encoded("oggenc -"),
  "Ogg Opus": encoded("opusenc - -"),
};

function saved(name: string, bytes: Buffer | string): string {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

describe("a file", () => {
  it.each(Object.entries(FILES))("is decoded as %s, whatever it is called", async (_, bytes) => {
    const { clip, peak } = await soundOfFile(saved("bell.txt", bytes));
    const { left, right, sampleRate } = clip;
    expect(left.length / sampleRate).toBeGreaterThanOrEqual(0.999);
    expect(left.length / sampleRate).toBeLessThan(1.08);
    for (const [samples, hertz] of [
      [left, 600],
      [right, 1500],
    ] as const) {
      expect(Math.abs(sineDb(samples, hertz, sampleRate) + 12)).toBeLessThan(0.6);
    }
    expect(sineDb(left, 1500, sampleRate)).toBeLessThan(-40);
    expect(peak).toBeCloseTo(0.25, 1);
  });

  it.each([1, 6])(
    "with %i channels plays on both sides, and within full scale",
    async (channels) => {
      const { clip } = await decodeSound(waveOf(sine({ seconds: 0.1 }), channels), "It");
      expect(clip.right).toEqual(clip.left);
      expect(peakDb(clip.left)).toBeCloseTo(channels === 1 ? -6 : 0, 1);
    },
  );

  const silence = (seconds: number, rate: number) =>
    waveOf({ seconds, rate, sampleAt: () => 0 }, 1);
  const spoiled = (bytes: Buffer) => Buffer.from(bytes).fill(0x55, 4, 9000);
  it.each<[string, () => string, RegExp]>([
    ["missing", () => join(folder, "none.wav"), /^There is no file .*none.wav$/],
    ["a folder", () => folder, /is a folder/],
    ["a device", () => "/dev/zero", /is not a sound file/],
    ["empty", () => saved("a.wav", ""), /is empty/],
    ["a web page", () => saved("a.mp3", "<html>404</html>"), /is not a WAV, FLAC, MP3 or Ogg/],
    ["UTF-16", () => saved("a.mp3", Buffer.from("\ufeffHello", "utf16le")), /is not a WAV/],
    ["only a header", () => saved("a.wav", WAVE.subarray(0, 44)), /holds no sound/],
    ["only a tag", () => saved("a.mp3", ID3), /is not a WAV/],
    ["damaged", () => saved("a.ogg", spoiled(FILES["Ogg Opus"])), /is not a WAV/],
    ["cut short", () => saved("a.flac", FILES.FLAC.subarray(0, 60)), /may be damaged/],
    ["too slow", () => saved("a.wav", silence(1, 100)), /sample rate of 100 Hz/],
    ["too long", () => saved("a.flac", encoded("flac -c -", silence(121, 8000))), /2 minutes/],
    [
      "too large",
      () => (truncateSync(saved("a.wav", WAVE), 51e6), join(folder, "a.wav")),
      /too large.*50 MB/,
    ],
  ])("is refused in one line when it is %s", async (_, path, reason) => {
    const error: unknown = await soundOfFile(path()).catch((refusal: unknown) => refusal);
    expect(error).toBeInstanceOf(UserError);
    expect((error as Error).message).toMatch(reason);
    expect((error as Error).message).not.toContain("\n");
  });

  it("gives a sound within full scale or a refusal, however it is damaged", async () => {
    const files = Object.values(FILES).filter(({ length }) => length < 2e5);
    const edits = fc.array(fc.tuple(fc.oneof(fc.nat(80), fc.nat(9000)), fc.nat(255)), {
      minLength: 1,
    });
    const property = fc.asyncProperty(fc.nat(files.length - 1), edits, async (index, changes) => {
      const bytes = Buffer.from(files[index]!.subarray(0, 30_000));
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      const outcome = await decodeSound(bytes, "It").then(
        ({ clip }) => clip.left.every((sample) => Math.abs(sample) <= 1),
        (error: unknown) => error instanceof UserError,
      );
      expect(outcome).toBe(true);
    });
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 150) });
  });
});

describe("speech", () => {
  const secondsOf = async (text: string, voice?: string, env = {}) => {
    const { clip, peak } = await soundOfText(text, voice, env);
    expect(peak).toBeGreaterThan(0.1);
    return clip.left.length / clip.sampleRate;
  };

  it.each(["--version", "-w /tmp/x", "--help me", "[[ ]] hello", "Line one\nline two"])(
    "says %j aloud",
    async (text) => expect(await secondsOf(text)).toBeGreaterThan(0.4),
  );

  it("is in the user's language, or else in English", async () => {
    const [english, german] = [await secondsOf("777", "en"), await secondsOf("777", "de")];
    expect(german).not.toBe(english);
    expect(await secondsOf("777", undefined, { LANG: "de_DE.UTF-8" })).toBe(german);
    expect(await secondsOf("777", undefined, { LANG: "xx_XX" })).toBe(english);
    expect(await secondsOf("777", undefined, { LANG: "C.UTF-8" })).toBe(english);
  });

  it("names a voice or a program that is missing", async () => {
    await expect(soundOfText("Hi", "xx", {})).rejects.toThrow('espeak-ng has no voice "xx"');
    vi.stubEnv("PATH", folder);
    onTestFinished(() => void vi.unstubAllEnvs());
    await expect(soundOfText("Hi", undefined, {})).rejects.toThrow(
      "espeak-ng, which is not installed",
    );
  });
});
