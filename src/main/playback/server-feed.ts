import type { StreamFormat } from "../../shared/formats";
import { messageOf } from "../errors";
import { createDecoder, type Decoder } from "./decoders";
import type { SourceClock } from "./stream";
import { Timeline, type Feed } from "./timeline";

/** Decoding runs between blocks, so it stays a few of them ahead. */
const DECODE_AHEAD_US = 200_000;
/** Kept behind the playhead, so that a small step back, as for a shorter delay, has no gap. */
const HISTORY_US = 150_000;
/** The longest chunk that a server may send. */
const MAX_CHUNK_US = 150_000;

interface Chunk {
  sourceUs: number;
  payload: Uint8Array;
  /** Shared by the chunks that one decoder takes in a row. */
  series: { format: StreamFormat };
}

/** One stream from a server. Chunks wait encoded, and are decoded shortly before they play. */
export class ServerFeed implements Feed {
  readonly timeline = new Timeline();
  private queue: Chunk[] = [];
  private series: Chunk["series"];
  private decoder: { series: Chunk["series"]; ready: Promise<Decoder> } | null = null;
  /** The chunk being decoded. Null if it has been cleared meanwhile. */
  private current: Chunk | null = null;
  private decoding = false;
  private decodeUntilUs = Number.NEGATIVE_INFINITY;

  constructor(
    format: StreamFormat,
    readonly clock: SourceClock,
    private readonly onUndecodable: (reason: string) => void,
  ) {
    this.series = { format };
    // A decoder takes a moment to load, which the stream's lead time covers.
    this.decoderFor(this.series).catch(() => {});
  }

  get lastQueuedUs(): number | undefined {
    return this.queue.at(-1)?.sourceUs;
  }

  changeFormat(format: StreamFormat): void {
    this.series = { format };
  }

  push(sourceUs: number, payload: Uint8Array, localUs: number): void {
    this.queue.push({ sourceUs, payload, series: this.series });
    // While the room is absent or playing something else, nothing else empties the queue.
    this.dropBefore(this.clock.toSourceUs(localUs) - HISTORY_US);
    void this.decodeDue();
  }

  clear(fromSourceUs = Number.NEGATIVE_INFINITY): void {
    this.queue = this.queue.filter((chunk) => chunk.sourceUs < fromSourceUs);
    if (this.current && this.current.sourceUs >= fromSourceUs) this.current = null;
    if (Number.isFinite(fromSourceUs)) this.timeline.cutFrom(fromSourceUs);
    else this.timeline.clear();
    this.changeFormat(this.series.format);
  }

  close(): void {
    this.clear();
    this.freeDecoder();
  }

  prepare(sourceUs: number): void {
    this.dropBefore(sourceUs - HISTORY_US);
    this.decodeUntilUs = sourceUs + DECODE_AHEAD_US;
    if (this.nextIsDue()) void this.decodeDue();
  }

  private dropBefore(sourceUs: number): void {
    this.timeline.dropBefore(sourceUs);
    while ((this.queue[0]?.sourceUs ?? sourceUs) < sourceUs - MAX_CHUNK_US) {
      this.queue.shift();
      // Decoders carry state from chunk to chunk, and FLAC's fills a gap with silence of its own.
      if (!this.decoding) this.freeDecoder();
    }
  }

  private nextIsDue(): boolean {
    return this.queue[0] !== undefined && this.queue[0].sourceUs <= this.decodeUntilUs;
  }

  private async decodeDue(): Promise<void> {
    if (this.decoding) return;
    this.decoding = true;
    while (this.nextIsDue()) {
      const chunk = (this.current = this.queue.shift() as Chunk);
      try {
        const audio = await (await this.decoderFor(chunk.series)).decode(chunk.payload);
        const { sampleRate } = chunk.series.format;
        if (this.current) this.timeline.append(chunk.sourceUs, sampleRate, audio);
      } catch (error) {
        this.freeDecoder();
        if (this.current) this.onUndecodable(messageOf(error));
      }
    }
    this.current = null;
    this.decoding = false;
  }

  private decoderFor(series: Chunk["series"]): Promise<Decoder> {
    if (this.decoder?.series !== series) {
      this.freeDecoder();
      this.decoder = { series, ready: createDecoder(series.format) };
    }
    return this.decoder.ready;
  }

  private freeDecoder(): void {
    this.decoder?.ready.then((decoder) => decoder.free()).catch(() => {});
    this.decoder = null;
  }
}
