import { ProtocolError } from "../../../sendspin/wire/protocol-error";

/** Four times what a server is told it may send: a shorter delay leaves more buffered for a time. */
export const MAX_BACKLOG_BYTES = 16 * 1024 * 1024;
/** What holding a chunk costs beyond its bytes, so that tiny chunks are bounded too. */
const CHUNK_OVERHEAD_BYTES = 256;
const BATCH_BYTES = 64 * 1024;
const BATCHES = MAX_BACKLOG_BYTES / BATCH_BYTES + 1;

/**
 * Bounds the audio that waits to be played. Chunks are counted in batches, in a ring, so that
 * counting allocates nothing. As in playback's queue, none leaves before those that came earlier.
 */
export class Backlog {
  private readonly earliestUs = new Float64Array(BATCHES);
  private readonly latestUs = new Float64Array(BATCHES);
  private readonly sizes = new Float64Array(BATCHES);
  private first = 0;
  private count = 0;
  private bytes = 0;

  /** The server's time of the last chunk that waits. */
  get untilUs(): number {
    return this.count > 0 ? (this.latestUs[this.last] ?? 0) : -Infinity;
  }

  add(serverUs: number, payloadBytes: number, serverNowUs: number): void {
    while (this.count > 0 && (this.latestUs[this.first] ?? 0) < serverNowUs) {
      this.bytes -= this.sizes[this.first] ?? 0;
      this.first = (this.first + 1) % BATCHES;
      this.count--;
    }
    const size = payloadBytes + CHUNK_OVERHEAD_BYTES;
    this.bytes += size;
    if (this.bytes > MAX_BACKLOG_BYTES) throw new ProtocolError("sent too much audio ahead");

    if (this.count === 0 || (this.sizes[this.last] ?? 0) >= BATCH_BYTES) {
      this.count++;
      this.sizes[this.last] = 0;
      this.earliestUs[this.last] = this.latestUs[this.last] = serverUs;
    }
    const { last } = this;
    this.sizes[last] = (this.sizes[last] ?? 0) + size;
    this.earliestUs[last] = Math.min(this.earliestUs[last] ?? 0, serverUs);
    this.latestUs[last] = Math.max(this.latestUs[last] ?? 0, serverUs);
  }

  clear(fromServerUs = -Infinity): void {
    while (this.count > 0 && (this.earliestUs[this.last] ?? 0) >= fromServerUs) {
      this.bytes -= this.sizes[this.last] ?? 0;
      this.count--;
    }
  }

  private get last(): number {
    return (this.first + this.count - 1) % BATCHES;
  }
}
