// A quiet tone on one channel after another, to find out which speakers they lead to.

import type { PulseConnection } from "../../native/pulse/connection";
import type { Sink } from "../../native/pulse/introspect";
import { PlaybackStream } from "../../native/pulse/playback-stream";
import { UserError } from "../errors";

const PEAK = 10 ** (-26 / 20);
/** The right is a fifth above the left, so that they can be told apart from the next room. */
const FREQUENCIES_HZ = [440, 660];
/** Silence before each tone. A card that has slept loses its first moment. */
const GAP_SECONDS = 0.25;
const TONE_SECONDS = 0.5;
const RAMP_SECONDS = 0.05;
const POLL_MS = 50;
const TIMEOUT_MS = 10_000;

/** Interleaved frames of `channelCount`, silent but for a tone on each of `targets` in turn. */
function renderTone(targets: number[], channelCount: number, sampleRate: number): Float32Array {
  const gapFrames = Math.round(GAP_SECONDS * sampleRate);
  const toneFrames = Math.round(TONE_SECONDS * sampleRate);
  const samples = new Float32Array(targets.length * (gapFrames + toneFrames) * channelCount);
  for (const [turn, channel] of targets.entries()) {
    const step = (2 * Math.PI * (FREQUENCIES_HZ[turn] ?? 0)) / sampleRate;
    const start = turn * (gapFrames + toneFrames) + gapFrames;
    for (let frame = 0; frame < toneFrames; frame++) {
      const ramp = Math.min(1, Math.min(frame, toneFrames - frame) / (RAMP_SECONDS * sampleRate));
      const gain = PEAK * Math.sin((ramp * Math.PI) / 2) ** 2;
      samples[(start + frame) * channelCount + channel] = gain * Math.sin(step * frame);
    }
  }
  return samples;
}

/** Settles when the tone has been heard, or has faded out after `signal`. */
export function playTone(
  connection: PulseConnection,
  sink: Sink,
  channels: readonly string[],
  signal: AbortSignal,
): Promise<void> {
  const { sampleRate } = sink;
  const width = sink.channels.length;
  const targets = channels.map((channel) => sink.channels.indexOf(channel));
  let samples = renderTone(targets, width, sampleRate);
  let writtenFrames = 0;

  const fadeOut = (): void => {
    const start = writtenFrames * width;
    samples = samples.subarray(0, start + Math.round(RAMP_SECONDS * sampleRate) * width);
    for (let index = start; index < samples.length; index++) {
      samples[index]! *= (samples.length - index) / (samples.length - start);
    }
  };
  if (signal.aborted) return Promise.resolve();
  signal.addEventListener("abort", fadeOut);

  return new Promise((resolve, reject) => {
    const finish = (problem?: string): void => {
      clearInterval(poll);
      clearTimeout(deadline);
      stream.close();
      if (problem) reject(new UserError(`The tone could not be played (${problem})`));
      else resolve();
    };
    const stream = new PlaybackStream(connection, {
      device: sink.name,
      title: "Test tone",
      sampleRate,
      channels: sink.channels,
      queueFrames: Math.round(GAP_SECONDS * sampleRate),
      periodFrames: Math.round(sampleRate / 50),
      onWritable() {
        const part = new Float32Array(stream.writableFrames() * width);
        part.set(samples.subarray(writtenFrames * width, writtenFrames * width + part.length));
        if (part.length > 0) stream.write(part, part.length / width);
        writtenFrames += part.length / width;
      },
      onTiming(frame, inUs) {
        if (frame - (inUs / 1e6) * sampleRate >= samples.length / width) finish();
      },
      onLost: (reason) => finish(reason.message),
    });
    const poll = setInterval(() => stream.requestTiming(), POLL_MS);
    const deadline = setTimeout(() => finish("the output takes no sound"), TIMEOUT_MS);
  });
}
