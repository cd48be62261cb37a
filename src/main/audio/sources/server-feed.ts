import type { StreamFormat } from "../../../shared/formats";
import { nowUs } from "../../base/clock";
import { messageOf } from "../../base/errors";
import { DEEP_QUEUE_MS, type SourceClock } from "../contract/stream";
import { preloadCodec } from "./decoders";
import type { Chunk, Decoding, SharedDecoding } from "./shared-decoding";
import { Timeline, type Feed } from "./timeline";

/** Decoding runs between two writes, so it must be further ahead than one write reaches. */
const DECODE_AHEAD_US = 300_000;
/** Kept behind the playhead: for a writer that goes back, and a small step to a shorter delay. */
const HISTORY_US = DEEP_QUEUE_MS * 1000 + 100_000;
/** The longest chunk that a server may send. */
const MAX_CHUNK_US = 150_000;
const GAP_US = 1000;

/** One stream from a server. Chunks wait encoded, and are decoded shortly before they play. */
export class ServerFeed implements Feed {
  readonly timeline = new Timeline();
  readonly live = false;
  private queue: Chunk[] = [];
  /** The last chunk taken from the queue. Null once the next one does not follow it. */
  private last: { chunk: Chunk; decoding: Decoding; endUs: number } | null = null;
  /** The chunk being decoded. Null if it has been cleared meanwhile. */
  private current: Chunk | null = null;
  private busy = false;
  private decodeUntilUs = Number.NEGATIVE_INFINITY;

  constructor(
    private format: StreamFormat,
    readonly clock: SourceClock,
    private readonly shared: SharedDecoding,
    private readonly onUndecodable: (reason: string) => void,
  ) {
    preloadCodec(format);
  }

  get lastQueuedUs(): number | undefined {
    return this.queue.at(-1)?.sourceUs;
  }

  changeFormat(format: StreamFormat): void {
    // A new object even for the same format: chunks that share one share a decoder.
    this.format = { ...format };
    preloadCodec(format);
  }

  push(sourceUs: number, payload: Uint8Array, localUs: number): void {
    this.queue.push({ sourceUs, payload, format: this.format });
    // While the room is absent or playing something else, nothing else empties the queue.
    this.dropBefore(this.clock.toSourceUs(localUs));
    this.decodeDue();
  }

  clear(fromSourceUs = Number.NEGATIVE_INFINITY): void {
    this.queue = this.queue.filter((chunk) => chunk.sourceUs < fromSourceUs);
    if (this.current && this.current.sourceUs >= fromSourceUs) this.current = null;
    if (Number.isFinite(fromSourceUs)) this.timeline.cutFrom(fromSourceUs);
    else this.timeline.clear();
    this.changeFormat(this.format);
  }

  prepare(sourceUs: number): void {
    this.dropBefore(sourceUs - HISTORY_US);
    this.decodeUntilUs = sourceUs + DECODE_AHEAD_US;
    this.decodeDue();
  }

  private dropBefore(sourceUs: number): void {
    this.timeline.dropBefore(sourceUs);
    while ((this.queue[0]?.sourceUs ?? sourceUs) < sourceUs - MAX_CHUNK_US) {
      this.queue.shift();
      this.last = null;
    }
  }

  private decodeDue(): void {
    const [chunk] = this.queue;
    if (this.busy || !chunk || chunk.sourceUs > this.decodeUntilUs) return;
    this.queue.shift();
    // A server that falls behind leaves chunks out.
    const { last } = this;
    const follows = last?.chunk.format === chunk.format && chunk.sourceUs - last.endUs < GAP_US;
    const previous = follows ? last.decoding : null;
    const decoding = this.shared.decode(chunk, previous, nowUs());
    this.last = { chunk, decoding, endUs: chunk.sourceUs };
    this.current = chunk;
    this.busy = true;
    void this.place(chunk, decoding);
  }

  private async place(chunk: Chunk, decoding: Decoding): Promise<void> {
    try {
      const audio = await decoding.audio;
      if (this.last) this.last.endUs += (audio.left.length * 1e6) / chunk.format.sampleRate;
      if (this.current) this.timeline.append(chunk.sourceUs, chunk.format.sampleRate, audio);
    } catch (error) {
      if (this.current) this.onUndecodable(messageOf(error));
    }
    this.busy = false;
    this.decodeDue();
  }
}
