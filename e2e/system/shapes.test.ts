// Every shape of card plays every kind of source. FUZZ_SEED gives other cases.

import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { isSilent } from "../support/house";
import { firstDifference, GLITCH_DB, peakDb, tone, type Tone } from "../support/measure";
import { allCases, pairwise } from "../support/pairwise";
import type { Audio, Recording } from "../support/recording";
import { judgeSound } from "../support/stalls";
import { ShapesRig, type Pitches, type Shape } from "./shapes-rig";

const BACKENDS = ["pulseaudio", "pipewire", "portaudio"] as const;

/** Recorded sound has no deep queue. With more samples a second, the rig takes both cores from the other tests. */
const MOST_LIVE_SAMPLES = 32 * 48_000;

function isPossible({ backend, source, map, layout, channels, rate }: Shape): boolean {
  if (["group", "line-in"].includes(source) && channels * rate > MOST_LIVE_SAMPLES) return false;
  if (layout === "split" && channels < 3) return false;
  // There are 18 names, and PipeWire silences the AUX channels of a map that has both kinds.
  if (backend === "pipewire") return map === "aux" || channels <= 18;
  // PortAudio has neither groups nor inputs, and gets no channel's name from the tests' plug-in.
  return backend !== "portaudio" || (map === "aux" && ["server", "announcement"].includes(source));
}

const POSSIBLE = allCases<Shape>({
  backend: BACKENDS,
  channels: [1, 2, 3, 4, 6, 8, 10, 18, 32],
  rate: [44_100, 48_000, 96_000, 192_000],
  format: ["s16le", "s24le", "s32le", "float32le"],
  map: ["named", "aux"],
  layout: ["whole", "split"],
  source: ["server", "group", "line-in", "announcement"],
}).filter(isPossible);

const SPLIT_FIVE_ONE = allCases<Shape>({
  backend: ["pulseaudio", "pipewire"],
  channels: [6],
  rate: [48_000],
  format: ["s16le"],
  map: ["named"],
  layout: ["split"],
  source: ["server", "group"],
});

const SHAPES = pairwise(
  POSSIBLE,
  SPLIT_FIVE_ONE,
  Number(process.env.FUZZ_SEED ?? 0) % POSSIBLE.length,
);

/** A dropped sample at 96 kHz gives more. The change of speed at a start reaches -48. */
const GAP_DB = -40;
/** The correction may change the speed by 0.1%, and the server's clock is 0.01% fast. */
const PITCH_TOLERANCE = 0.0012;

function gapsIn({ thdnDb }: Tone): string {
  return thdnDb
    .flatMap((db, at) => (db > GAP_DB ? `${db.toFixed()} dB at ${50 * at} ms` : []))
    .join();
}

function stretchToJudge({ backend, source, rate }: Shape, recording: Recording): Promise<Audio> {
  // The plug-in's clock is libpulse's estimate. It starts up to 20 ms off, which costs a skip.
  if (backend === "portaudio")
    return recording.until(([left]) => gapsIn(tone(left!, rate)) === "", 8000, 1);
  // A writer queues a server's music beyond what the sound server asks for, after some 4 s.
  return recording.take(source === "server" ? 4.5 : 1.2);
}

describe.each(BACKENDS)("through %s", (backend) => {
  let rig: ShapesRig;
  beforeAll(async () => {
    rig = await ShapesRig.start(backend);
  });
  afterAll(() => rig.stop());

  const shapes = SHAPES.filter((shape) => shape.backend === backend);
  it.each(shapes)(
    "$channels $map channels at $rate Hz $format, $layout: $source",
    async (shape) => {
      const { rooms, recording } = await rig.plug(shape);
      const hasMono = rooms.some(({ channels }) => channels.length === 1);
      const pitches: Pitches = hasMono ? [997, 997] : [600, 1500];
      const used = rooms.flatMap(({ channels }) => channels);
      await rig.play(shape, rooms, pitches);
      await recording.until((window) =>
        used.every((at) => Math.abs(peakDb(window[at]!) + 6) < 0.2),
      );
      const from = recording.frames;

      await judgeSound(recording, async () => {
        const audio = await stretchToJudge(shape, recording);
        const first = rooms[0]!.channels;
        for (const [side, channel] of first.entries()) {
          const measured = tone(audio[channel]!, shape.rate);
          const { thdnMedianDb, frequencyHz } = measured;
          expect(gapsIn(measured), `gaps on channel ${channel}`).toBe("");
          expect(thdnMedianDb, `purity of channel ${channel}`).toBeLessThan(GLITCH_DB);
          expect(Math.abs(frequencyHz / pitches[side]! - 1), "pitch").toBeLessThan(PITCH_TOLERANCE);
        }
        for (const { room, channels } of rooms.slice(1)) {
          const differences = channels.map((at, side) =>
            firstDifference(audio[at]!, audio[first[side]!]!),
          );
          expect(differences, `${room.name} beside the first room`).toEqual(channels.map(() => -1));
        }
      });
      const heard = recording.all(from);
      expect(heard.flatMap((samples, at) => (isSilent(samples) ? [] : at))).toEqual(used);
      expect(Math.max(...used.map((at) => peakDb(heard[at]!)))).toBeLessThan(-5.5);
    },
  );
});
