// Records one channel of a card, and notes when each piece arrives.

import { spawn } from "node:child_process";
import { nowUs } from "../../src/main/base/clock";
import { channelOf, FRAME_BYTES } from "../analysis/blocks";
import { playedAtUs, type Arrival } from "../analysis/timing";
import { recorderArguments } from "./recorder";
import { FIRST_CARD, type Stage } from "./stage";

/** PipeWire's quantum, and PulseAudio sizes its blocks by it. So no part of a block is held back. */
const LATENCY_FRAMES = 1024;

export interface TimedTake {
  samples: Float32Array;
  playedAtUs(this: void, frame: number): number;
}

/** The function returned gives what was recorded while `work` ran. */
export function startTimedRecorder(
  stage: Stage,
  channel: number,
): (work: () => Promise<void>) => Promise<TimedTake> {
  const recorder = spawn("parec", recorderArguments(FIRST_CARD, LATENCY_FRAMES), {
    env: { ...process.env, ...stage.server.env },
    stdio: ["ignore", "pipe", "inherit"],
  });
  stage.atEnd(() => recorder.kill("SIGKILL"));
  let pieces: { bytes: Buffer; localUs: number }[] = [];
  let rest: Buffer = Buffer.alloc(0);
  recorder.stdout.on("data", (chunk: Buffer) => {
    const localUs = nowUs();
    const joined = Buffer.concat([rest, chunk]);
    const whole = joined.length - (joined.length % FRAME_BYTES);
    pieces.push({ bytes: joined.subarray(0, whole), localUs });
    rest = joined.subarray(whole);
  });

  return async (work) => {
    pieces = [];
    await work();
    const arrivals: Arrival[] = [];
    let firstFrame = 0;
    for (const { bytes, localUs } of pieces) {
      arrivals.push({ firstFrame, localUs });
      firstFrame += bytes.length / FRAME_BYTES;
    }
    const { buffer } = new Uint8Array(Buffer.concat(pieces.map(({ bytes }) => bytes)));
    return {
      samples: channelOf(new Float32Array(buffer), channel),
      playedAtUs: (frame) => playedAtUs(frame, arrivals),
    };
  };
}
