import { DEFAULT_CORRECTION } from "../../../shared/correction";
import type { SourceClock } from "../contract/stream";
import type { Stereo } from "../sources/run";
import type { Feed } from "../sources/timeline";
import type { Kernels } from "./kernels";
import type { MixContext } from "./layer";
import { Playhead, type Block } from "./playhead";
import { MAX_BLOCK_FRAMES } from "./resampler";
import type { RoomTrack } from "./room-track";
import type { Voice } from "./voice";

interface PlayheadEntry {
  playhead: Playhead;
  /** The last block that it was used for. */
  blockNumber: number;
}

/** Turns the rooms of one device into its interleaved frames. It knows no audio API and no time. */
export class DeviceMix implements MixContext {
  readonly changedChannels = new Set<number>();
  policy = DEFAULT_CORRECTION;
  resyncs = 0;
  underruns = 0;
  readonly scratch: Stereo = {
    left: new Float32Array(MAX_BLOCK_FRAMES),
    right: new Float32Array(MAX_BLOCK_FRAMES),
  };
  private tracks: readonly RoomTrack[] = [];
  private readonly output: Float32Array;
  private readonly playheads = new Map<SourceClock, PlayheadEntry>();
  private block!: Block;
  private blockNumber = 0;

  constructor(
    private readonly channels: number,
    readonly kernels: Kernels,
  ) {
    this.output = new Float32Array(MAX_BLOCK_FRAMES * channels);
  }

  setTracks(tracks: RoomTrack[]): void {
    const added = tracks.filter((track) => !this.tracks.includes(track));
    const removed = this.tracks.filter((track) => !tracks.includes(track));
    for (const track of added) track.interrupt();
    // A track that has left may already have been given another device's channels.
    if (added.length + removed.length > 0) this.markAllChanged();
    this.tracks = tracks;
  }

  get changed(): boolean {
    return this.changedChannels.size > 0 || this.tracks.some((one) => one.changedChannels.size > 0);
  }

  markAllChanged(): void {
    for (let channel = 0; channel < this.channels; channel++) this.changedChannels.add(channel);
  }

  /** The output has lost time. A live source has often lost the same, and is left to find out. */
  confirmSlip(): void {
    for (const { playhead } of this.playheads.values()) if (!playhead.live) playhead.confirmSlip();
  }

  /** The channels that would be rendered differently now than at the last call. */
  takeChangedChannels(): number[] {
    if (!this.changed) return [];
    // A limiter cannot go back, so what it has shaped would not come out the same again.
    for (const track of this.tracks) if (track.isLimiting) track.markChanged();
    const channels: number[] = [];
    for (const { changedChannels } of [this, ...this.tracks]) {
      channels.push(...changedChannels);
      changedChannels.clear();
    }
    return channels;
  }

  /** For how long after a local time all rooms' audio is ready. Infinite if none is playing. */
  knownUsAfter(localUs: number): number {
    let knownUs = Number.POSITIVE_INFINITY;
    for (const track of this.tracks) knownUs = Math.min(knownUs, track.knownUsAfter(localUs));
    return knownUs;
  }

  recordedUsAfter(localUs: number, leastUs: number): number {
    return Math.min(...this.tracks.map((track) => track.recordedUsAfter(localUs, leastUs)));
  }

  get isSounding(): boolean {
    return this.tracks.some((track) => track.isSounding);
  }

  /** The next block starts this many frames before the end of the last one. */
  rewind(frames: number, sampleRate: number): void {
    for (const { playhead } of this.playheads.values())
      playhead.rewind((frames * 1e6) / sampleRate);
    for (const track of this.tracks) track.rewind(frames);
  }

  silence(): Float32Array {
    return this.output.fill(0);
  }

  /** The block after the last one, added to `beneath`. The result is valid until the next call. */
  render(block: Block, beneath?: Float32Array): Float32Array {
    this.block = block;
    this.blockNumber++;
    if (beneath) this.output.set(beneath);
    else this.output.fill(0, 0, block.frames * this.channels);
    for (const track of this.tracks) track.assignVoices(block, this);
    for (const track of this.tracks) track.addTo(this.output, this.channels, block, this);
    let usedMask = beneath ? ~0 : 0;
    for (const track of this.tracks) {
      track.limit(this.output, this.channels, block, (usedMask & track.channelMask) === 0);
      usedMask |= track.channelMask;
    }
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

  align(voice: Voice): void {
    for (const track of this.tracks) if (track.align(voice)) return;
  }

  playheadFor({ clock, live }: Feed): Playhead {
    let entry = this.playheads.get(clock);
    if (!entry) {
      entry = { playhead: new Playhead(clock, live), blockNumber: 0 };
      this.playheads.set(clock, entry);
    }
    const isBehind = entry.blockNumber !== this.blockNumber;
    if (isBehind && entry.playhead.advance(this.block, this.policy)) this.resyncs++;
    entry.blockNumber = this.blockNumber;
    return entry.playhead;
  }
}
