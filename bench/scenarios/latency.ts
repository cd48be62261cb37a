import { writeFile } from "node:fs/promises";
import { setTimeout as delay } from "node:timers/promises";
import { sine } from "../../e2e/support/sound-server";
import { waveOf } from "../../e2e/support/wave";
import { nowUs } from "../../src/main/base/clock";
import { firstAudibleFrame, halfwayFrame } from "../analysis/timing";
import { pass, until } from "../progress";
import type { Reading } from "../report/results";
import { startConnected } from "../rig/roomtone";
import type { Stage } from "../rig/stage";
import { startTimedRecorder } from "../rig/timed-recorder";
import { TONE_PEAK } from "../signals";
import type { Scenario, Timing } from "./scenario";

const TONE_CHANNEL = 1;
const LOWER_VOLUME = 50;
const LOWER_PEAK = TONE_PEAK * (LOWER_VOLUME / 100) ** 3;
const MOVES_PER_START = 3;
const LISTEN_MS = 800;

async function measureLatency(stage: Stage, timing: Timing): Promise<Reading[]> {
  const record = startTimedRecorder(stage, TONE_CHANNEL);
  const streamCount = async (): Promise<number> =>
    (await stage.server.pactl("list", "short", "sink-inputs")).split("\n").filter(Boolean).length;
  const streamsOfPairs = await streamCount();
  const { source, app } = await startConnected(stage);
  const setVolume = (volume: number): Promise<void> =>
    app.client.send({ type: "volume/set", target: stage.pairs[0]!, volume });

  /** From the time that `act` gives to the frame that `find` gives. */
  async function msToSound(
    act: () => Promise<number>,
    find: (samples: Float32Array) => number,
  ): Promise<number> {
    let actedUs = NaN;
    const { samples, playedAtUs } = await record(async () => {
      actedUs = await act();
      await delay(LISTEN_MS);
    });
    const frame = find(samples);
    if (frame <= 0) throw new Error(`The sound did not change within ${LISTEN_MS} ms.`);
    return (playedAtUs(frame) - actedUs) / 1000;
  }

  async function lowerVolume(): Promise<number> {
    const sentUs = nowUs();
    await setVolume(LOWER_VOLUME);
    return sentUs;
  }

  const bell = stage.path("bell.wav");
  await writeFile(bell, waveOf(sine({ seconds: 0.2 })));
  async function announce(): Promise<number> {
    const sentUs = nowUs();
    await app.client.send({ type: "announce/file", targets: stage.pairs, file: bell });
    return sentUs;
  }

  await pass("settling", timing.settleSeconds);
  const readings: Reading[] = [];
  const endMs = performance.now() + timing.measureSeconds * 1000;
  while (performance.now() < endMs) {
    await until("the card's release", async () => (await streamCount()) <= streamsOfPairs);
    let note = "";
    const value = await msToSound(async () => {
      const { sentUs, dueUs } = await source.play("mixed");
      note = `the server asked for ${((dueUs - sentUs) / 1000).toFixed()} ms`;
      return sentUs;
    }, firstAudibleFrame);
    readings.push({ metric: "firstSound", value, note });
    for (let move = 0; move < MOVES_PER_START; move++) {
      const lagMs = await msToSound(lowerVolume, (samples) =>
        halfwayFrame(samples, TONE_PEAK, LOWER_PEAK),
      );
      readings.push({ metric: "slider", value: lagMs });
      await setVolume(100);
      await delay(LISTEN_MS / 2);
    }
    await source.server.command("stop");
    await until("the card's release", async () => (await streamCount()) <= streamsOfPairs);
    readings.push({ metric: "announcement", value: await msToSound(announce, firstAudibleFrame) });
  }
  return readings;
}

export const latency: Scenario = {
  summary:
    "from stream/start or an announcement on a released card, and from a slider, to the sound",
  timing: { runs: 1, settleSeconds: 3, measureSeconds: 20 },
  trials: () => [{ run: measureLatency }],
};
