import { isDeepStrictEqual } from "node:util";
import type { StreamFormat } from "../../../shared/formats";
import { nowUs } from "../../base/clock";
import { AUDIO_HEADER_BYTES, wireFormatOf } from "../../sendspin/wire/chunks";
import type { Content, Listener } from "../broadcast/broadcast";
import { CHUNK_MS, codecHeaderOf } from "../broadcast/encoders";
import type { LiveConfig } from "../contract/playback";
import type { Connection } from "./connection";

/** With more than this unsent, chunks wait here, where they can still be dropped. */
const CONGESTED_BYTES = 64 * 1024;
/** No speaker holds up an announcement for longer. */
const LONGEST_START_MS = 1000;

interface Chunk {
  localUs: number;
  payload: Buffer;
}

/** One stream to one speaker. A chunk waits for room in it only until its time, so the queue is bounded. */
export class Stream implements Listener {
  content: Content = { inputs: [], gain: 0, announcement: null };
  leadMs = 0;
  /** From then on, a sound is heard whole. */
  readonly warmUs: number;
  private waiting: Chunk[] = [];
  /** Those that are in the speaker's buffer. */
  private sent: Chunk[] = [];
  private shown: Pick<LiveConfig, "id" | "name" | "track"> | null = null;
  private isOpen = true;

  constructor(
    private readonly connection: Connection,
    readonly format: StreamFormat,
    /** It gets each chunk this much earlier. */
    readonly delayMs: number,
    private readonly onChunk: () => void,
  ) {
    const { required_lead_time_ms: startMs = 0, output_delay_ms: outputMs = 0 } =
      connection.player ?? {};
    this.warmUs = nowUs() + 1000 * (Math.min(startMs, LONGEST_START_MS) + outputMs + delayMs);
    connection.send("stream/start", {
      server_transmitted: Math.round(nowUs()),
      player: { ...wireFormatOf(format), codec_header: codecHeaderOf(format) },
    });
  }

  /** Tells its display. */
  show({ id, name, track }: Pick<LiveConfig, "id" | "name" | "track">): void {
    const { shown } = this;
    if (id !== shown?.id || name !== shown.name) this.connection.showGroup({ id, name });
    if (!isDeepStrictEqual(track, shown?.track ?? null)) this.connection.showTrack(track);
    this.shown = { id, name, track };
  }

  receive(localUs: number, payload: Buffer): void {
    if (!this.isOpen) return;
    const { connection } = this;
    const heardUs = nowUs() + 1000 * (connection.player?.output_delay_ms ?? 0);
    this.waiting.push({ localUs: localUs - Math.round(this.delayMs * 1000), payload });
    this.waiting = this.waiting.filter((chunk) => chunk.localUs > heardUs);
    this.sent = this.sent.filter((chunk) => chunk.localUs + CHUNK_MS * 1000 > heardUs);
    for (let [chunk] = this.waiting; chunk && this.hasRoomFor(chunk); [chunk] = this.waiting) {
      connection.sendAudio(chunk.localUs, chunk.payload);
      this.sent.push(chunk);
      this.waiting.shift();
    }
    this.onChunk();
  }

  end(): void {
    this.isOpen = false;
    this.connection.send("stream/end", {});
    if (this.shown?.track) this.connection.showTrack(null);
    this.connection.showGroup(null);
  }

  private hasRoomFor(next: Chunk): boolean {
    const { link, hello } = this.connection;
    const bytes = [next, ...this.sent].reduce(
      (sum, { payload }) => sum + AUDIO_HEADER_BYTES + payload.length,
      0,
    );
    return (
      link.unsentBytes < CONGESTED_BYTES &&
      bytes <= (hello?.["player@v1_support"]?.buffer_capacity ?? 0)
    );
  }
}
