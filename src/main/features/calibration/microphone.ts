import { setTimeout as delay } from "node:timers/promises";
import type { PulseConnection } from "../../../native/pulse/connection";
import type { ServerSnapshot } from "../../../native/pulse/introspect";
import { RecordStream } from "../../../native/pulse/record-stream";
import { PROBE_RATE } from "../../audio/contract/probe";
import { nowUs } from "../../base/clock";
import { UserError } from "../../base/errors";
import { findNamed, findSame, notFound } from "../rooms/names";
import { framesIn, type Take } from "./take";

/** No more of the recording than this is ever held. */
const KEPT_FRAMES = framesIn(10_000);
const PERIOD_FRAMES = 1024;
/** How many of the latest pieces tell the time. The least late of them counts. */
const TIMING_PIECES = 50;
const SILENT_FOR_MS = 5000;
const POLL_MS = 25;

export interface Source {
  id: string;
  name: string;
  channels: string[];
  cutsFrames?: boolean;
}

/** An input, or the monitor of an output. */
export function findSource(snapshot: ServerSnapshot | null, reference: string): Source {
  if (!snapshot) throw new UserError("Measuring needs PulseAudio or PipeWire");
  const inputs = snapshot.sources.map((one) => ({ ...one, id: one.name, name: one.description }));
  const monitors = snapshot.sinks.map(({ monitor, description, channels, cutsFrames }) => ({
    id: monitor,
    name: `Monitor of ${description}`,
    channels,
    cutsFrames,
    muted: false,
  }));
  const source = findSame(monitors, reference) ?? findNamed(inputs, reference);
  if (!source) throw notFound("input", reference, [...inputs, ...monitors]);
  if (source.muted) throw new UserError(`${source.name} is muted`);
  return source;
}

/** One unbroken recording, of which stretches can be had by their local time. */
export class Microphone {
  private readonly stream: RecordStream;
  private readonly samples = new Float32Array(KEPT_FRAMES);
  private readonly peaks = new Float32Array(KEPT_FRAMES);
  private frames = 0;
  /** The local time of the first frame, by each of the latest pieces. */
  private startsMs: number[] = [];
  private lastPieceMs = nowUs() / 1000;
  private isLost = false;

  constructor(
    connection: PulseConnection,
    private readonly source: Source,
  ) {
    this.stream = new RecordStream(connection, {
      device: source.id,
      title: "Measurement",
      sampleRate: PROBE_RATE,
      cutsFrames: source.cutsFrames,
      channels: source.channels,
      periodFrames: PERIOD_FRAMES,
      onSamples: (interleaved) => this.add(interleaved),
      onLost: () => (this.isLost = true),
    });
  }

  /** Throws if the recording has ended or stopped. */
  check(): void {
    if (this.isLost) throw new UserError(`${this.source.name} has gone`);
    if (nowUs() / 1000 - this.lastPieceMs > SILENT_FOR_MS)
      throw new UserError(`${this.source.name} delivers no sound`);
  }

  /** Settles once all of it has been recorded. */
  async take(fromMs: number, toMs: number, signal: AbortSignal): Promise<Take> {
    const length = framesIn(toMs - fromMs);
    const frameAt = (ms: number): number => framesIn(ms - Math.min(...this.startsMs));
    while (this.frames === 0 || this.frames < frameAt(fromMs) + length) {
      this.check();
      await delay(POLL_MS, undefined, { signal });
    }
    const firstFrame = frameAt(fromMs);
    if (firstFrame < Math.max(0, this.frames - KEPT_FRAMES))
      throw new UserError("The recording was interrupted");
    const copyOf = (ring: Float32Array): Float32Array =>
      Float32Array.from({ length }, (_, at) => ring[(firstFrame + at) % KEPT_FRAMES]!);
    return { firstFrame, samples: copyOf(this.samples), peaks: copyOf(this.peaks) };
  }

  close(): void {
    this.stream.close();
  }

  private add(interleaved: Float32Array): void {
    const { length: channels } = this.source.channels;
    for (let from = 0; from < interleaved.length; from += channels) {
      let [sum, peak] = [0, 0];
      for (let at = from; at < from + channels; at++) {
        sum += interleaved[at]! || 0;
        peak = Math.max(peak, Math.abs(interleaved[at]! || 0));
      }
      this.samples[this.frames % KEPT_FRAMES] = sum;
      this.peaks[this.frames++ % KEPT_FRAMES] = peak;
    }
    this.lastPieceMs = nowUs() / 1000;
    this.startsMs = [...this.startsMs, this.lastPieceMs - (this.frames * 1000) / PROBE_RATE].slice(
      -TIMING_PIECES,
    );
  }
}
