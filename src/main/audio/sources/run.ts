export interface Stereo {
  left: Float32Array;
  right: Float32Array;
}

interface Piece extends Stereo {
  firstFrame: number;
  sourceUs: number;
}

/** Where audio starts or stops abruptly, it is tapered over this long so that it does not click. */
const TAPER_SECONDS = 0.002;
/** How far ahead the resampler reads, where that is more than a millisecond. */
const FILTER_FRAMES = 48;

/** Silence to put around a sound, so that the taper leaves all of the sound itself. */
export function marginAt(sampleRate: number): Stereo {
  const silence = new Float32Array(Math.ceil(TAPER_SECONDS * sampleRate));
  return { left: silence, right: silence };
}

/** Decoded audio without a gap, at one sample rate. Its frames are counted from its start. */
export class Run {
  endFrame = 0;
  /** Another run, at another rate, ends where this one starts. */
  followsSeamlessly = false;
  /** The run that follows this one so, and where in this one it starts. */
  successor: { run: Run; atFrame: number } | null = null;
  private readonly pieces: Piece[] = [];

  constructor(readonly sampleRate: number) {}

  get empty(): boolean {
    return this.pieces.length === 0;
  }

  get firstFrame(): number {
    return this.pieces[0]?.firstFrame ?? this.endFrame;
  }

  get endUs(): number {
    const last = this.pieces.at(-1);
    if (!last) return Number.NEGATIVE_INFINITY;
    return last.sourceUs + ((this.endFrame - last.firstFrame) * 1e6) / this.sampleRate;
  }

  /** What lies before this sounds the same whether or not more is appended. */
  get finalUntilUs(): number {
    return this.endUs - 1e6 * (TAPER_SECONDS + Math.max(0.001, FILTER_FRAMES / this.sampleRate));
  }

  append(sourceUs: number, { left, right }: Stereo): void {
    this.pieces.push({ firstFrame: this.endFrame, sourceUs, left, right });
    this.endFrame += left.length;
  }

  /** By the nearest timestamp, so a source whose stamps drift from its frame count is followed. */
  frameAt(sourceUs: number): number {
    let nearest = this.pieces[0];
    for (const piece of this.pieces) {
      if (piece.sourceUs > sourceUs) break;
      nearest = piece;
    }
    if (!nearest) return Number.NaN;
    return nearest.firstFrame + ((sourceUs - nearest.sourceUs) * this.sampleRate) / 1e6;
  }

  pieceAt(frame: number): Piece | undefined {
    if (frame >= this.endFrame) return undefined;
    for (let index = this.pieces.length - 1; index >= 0; index--) {
      if (this.pieces[index]!.firstFrame <= frame) return this.pieces[index];
    }
    return undefined;
  }

  /** Where another run's position lies in this one, if both hold the very same samples there. */
  positionOf(other: Run, position: number): number | undefined {
    const theirs = other.pieceAt(position);
    if (!theirs) return undefined;
    for (const piece of this.pieces) {
      if (piece.left === theirs.left) return position - theirs.firstFrame + piece.firstFrame;
    }
    return undefined;
  }

  dropBefore(sourceUs: number): void {
    if (this.endUs < sourceUs) this.pieces.length = 0;
    while ((this.pieces[1]?.sourceUs ?? sourceUs) < sourceUs) this.pieces.shift();
  }

  cutFrom(sourceUs: number): void {
    if (this.endUs <= sourceUs + 1) return;
    this.endFrame = Math.max(this.firstFrame, Math.round(this.frameAt(sourceUs)));
    this.successor = null;
    while ((this.pieces.at(-1)?.firstFrame ?? -1) >= this.endFrame) this.pieces.pop();
    const last = this.pieces.at(-1);
    if (!last) return;
    last.left = last.left.subarray(0, this.endFrame - last.firstFrame);
    last.right = last.right.subarray(0, this.endFrame - last.firstFrame);
  }

  /** Copies `count` frames from frame `from` on. What the run does not hold is silence. */
  read(from: number, count: number, into: Stereo): void {
    const to = from + count;
    const { firstFrame, endFrame } = this;
    if (from < firstFrame || to > endFrame) {
      into.left.fill(0, 0, count);
      into.right.fill(0, 0, count);
    }
    for (const piece of this.pieces) {
      const start = Math.max(from - piece.firstFrame, 0);
      const end = Math.min(to - piece.firstFrame, piece.left.length);
      if (start >= end) continue;
      into.left.set(piece.left.subarray(start, end), piece.firstFrame + start - from);
      into.right.set(piece.right.subarray(start, end), piece.firstFrame + start - from);
    }
    if (firstFrame > 0 || !this.followsSeamlessly) this.taper(into, count, firstFrame - from, 1);
    if (!this.successor) this.taper(into, count, endFrame - 1 - from, -1);
  }

  private taper({ left, right }: Stereo, count: number, edge: number, inward: 1 | -1): void {
    const length = Math.round(TAPER_SECONDS * this.sampleRate);
    if (edge < -length || edge > count + length) return;
    for (let step = 0; step < length; step++) {
      const index = edge + inward * step;
      if (index < 0 || index >= count) continue;
      left[index]! *= step / length;
      right[index]! *= step / length;
    }
  }
}
