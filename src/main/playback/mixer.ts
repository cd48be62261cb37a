import { DEFAULT_CORRECTION } from "../../shared/correction";
import { Playhead, type Block } from "./playhead";
import { MAX_BLOCK_FRAMES, type Resampler } from "./resampler";
import type { Desk, RoomTrack } from "./room-track";
import type { Stereo } from "./run";
import type { SourceClock } from "./stream";
import type { Feed } from "./timeline";

/** Turns the rooms of one device into its interleaved frames. It knows no audio API and no time. */
export class Mixer implements Desk {
  tracks: readonly RoomTrack[] = [];
  policy = DEFAULT_CORRECTION;
  resyncs = 0;
  underruns = 0;
  readonly scratch: Stereo = {
    left: new Float32Array(MAX_BLOCK_FRAMES),
    right: new Float32Array(MAX_BLOCK_FRAMES),
  };
  private readonly output: Float32Array;
  private readonly playheads = new Map<SourceClock, { playhead: Playhead; blockNumber: number }>();
  private block!: Block;
  private blockNumber = 0;

  constructor(
    private readonly channels: number,
    readonly resampler: Resampler,
  ) {
    this.output = new Float32Array(MAX_BLOCK_FRAMES * channels);
  }

  /** The block after the last one. The result is valid until the next call. */
  render(block: Block): Float32Array {
    this.block = block;
    this.blockNumber++;
    this.output.fill(0, 0, block.frames * this.channels);
    for (const track of this.tracks) track.cast(block, this);
    for (const track of this.tracks) track.addTo(this.output, this.channels, block, this);
    for (const [clock, { blockNumber }] of this.playheads) {
      if (blockNumber !== this.blockNumber) this.playheads.delete(clock);
    }
    return this.output;
  }

  /** The next block will not follow the last one. */
  interrupt(): void {
    this.playheads.clear();
    for (const track of this.tracks) track.interrupt();
  }

  playheadFor({ clock }: Feed): Playhead {
    let entry = this.playheads.get(clock);
    if (!entry) {
      entry = { playhead: new Playhead(clock), blockNumber: 0 };
      this.playheads.set(clock, entry);
    }
    const isBehind = entry.blockNumber !== this.blockNumber;
    if (isBehind && entry.playhead.advance(this.block, this.policy)) this.resyncs++;
    entry.blockNumber = this.blockNumber;
    return entry.playhead;
  }
}
