import { isDeepStrictEqual } from "node:util";
import type { Tap } from "../contract/route";
import { Layer, type MixContext, type Source } from "./layer";
import { Limiter } from "./limiter";
import type { Block, Playhead } from "./playhead";
import type { Voice } from "./voice";

/** One room in a device's mix: the sum of its sources, on its channels. */
export class RoomTrack {
  /** What is queued on these channels is out of date. */
  readonly changedChannels = new Set<number>();
  /** A bit for each of its channels. */
  channelMask = 0;
  private taps: readonly Tap[] = [];
  private channels: number[] = [];
  /** Some gain is above 1. */
  private amplifies = false;
  private layers: Layer[] = [];
  /** Those of sources that have gone, until their voices have faded out. */
  private leaving: Layer[] = [];
  private readonly limiter = new Limiter();

  /** The one that its first source was last read by. */
  get playhead(): Playhead | null {
    return this.layers[0]?.playhead ?? null;
  }

  get isSounding(): boolean {
    return [this.layers, this.leaving].some((layers) => layers.some((one) => one.isSounding));
  }

  get isLimiting(): boolean {
    return this.limiter.isLimiting;
  }

  configure(sources: Source[], taps: readonly Tap[]): void {
    const before = this.layers;
    let differs = !isDeepStrictEqual(taps, this.taps);
    this.layers = sources.map((source) => {
      const layer = before.find((one) => one.source.id === source.id);
      if (!layer || layer.setSource(source)) differs = true;
      return layer ?? new Layer(source);
    });
    for (const layer of before.filter((one) => !this.layers.includes(one))) {
      layer.setSource({ ...layer.source, feed: null });
      this.leaving.push(layer);
      differs = true;
    }
    if (!differs) return;
    this.markChanged();
    this.taps = taps;
    this.channels = [...new Set(taps.map(({ channel }) => channel))];
    this.channelMask = this.channels.reduce((mask, channel) => mask | (1 << channel), 0);
    this.amplifies = [...sources, ...taps].some(({ gain }) => gain > 1);
    this.markChanged();
    this.leaving = this.leaving.filter(({ isHeard }) => isHeard);
    this.eachLayer((layer) => layer.setTaps(taps));
  }

  markChanged(): void {
    for (const channel of this.channels) this.changedChannels.add(channel);
  }

  /** For how long after a local time the room's audio is ready to be written. */
  knownUsAfter(localUs: number): number {
    let knownUs = Number.POSITIVE_INFINITY;
    for (const layer of this.layers) knownUs = Math.min(knownUs, layer.knownUsAfter(localUs));
    return knownUs;
  }

  recordedUsAfter(localUs: number, leastUs: number): number {
    return Math.min(...this.layers.map((layer) => layer.recordedUsAfter(localUs, leastUs)));
  }

  rewind(frames: number): void {
    this.eachLayer((layer) => layer.rewind(frames));
  }

  /** The output has had a gap, so there is nothing to fade out from. */
  interrupt(): void {
    this.eachLayer((layer) => layer.interrupt());
    this.limiter.reset();
  }

  /** Returns whether one of its own voices plays the same audio. */
  align(voice: Voice): boolean {
    return this.layers.some(({ voices }) => voices.some((other) => voice.alignWith(other)));
  }

  assignVoices(block: Block, context: MixContext): void {
    if (this.leaving[0]?.isHeard === false) this.leaving.shift();
    let takesOver = false;
    this.eachLayer((layer) => {
      layer.assignVoices(block, context, takesOver);
      takesOver ||= layer.givesWay;
    });
  }

  /** After `assignVoices`. */
  addTo(output: Float32Array, channels: number, block: Block, context: MixContext): void {
    this.eachLayer((layer) => layer.addTo(output, channels, block, context));
  }

  /** After every room has been added. `isAlone`: no other room or mix has put sound on its channels. */
  limit(output: Float32Array, channels: number, block: Block, isAlone: boolean): void {
    const count = this.layers.length + this.leaving.length;
    if (count === 0) return this.limiter.reset();
    const overshoots = (this.layers[0] ?? this.leaving[0])?.overshoots;
    const isPlain = isAlone && count === 1 && !this.amplifies && !overshoots;
    if (!isPlain || this.isLimiting) this.limiter.apply(output, this.channels, channels, block);
  }

  private eachLayer(visit: (layer: Layer) => void): void {
    this.layers.forEach(visit);
    this.leaving.forEach(visit);
  }
}
