// Made-up rooms, and what a microphone with a clock of its own would record of them.

import { convolve, type Response } from "../../../../../e2e/support/acoustics";
import { renderProbe, type ProbeKind } from "../../../audio/contract/probe";
import { seededRandom } from "../../../audio/sources/signals.test-support";
import { ArrivalFinder, CHIRP_TAKE_MS } from "../arrival";
import { turnsOf, type Turn } from "../schedule";
import { framesIn, type Take } from "../take";
import type { Chirp } from "../verdict";

export interface Heard {
  response: Response;
  delayMs: number;
  gain: number;
}

export interface Microphone {
  ppm?: number;
  /** RMS, of white noise. */
  noise?: number;
  clipsAt?: number;
  seed?: number;
  /** From then on, its recording is so much shorter. */
  loses?: { atMs: number; ms: number };
  /** A silence is put in, and what follows comes so much later. */
  pauses?: { atMs: number; ms: number };
}

const TAPS = 16;
const sounds = new WeakMap<Response, Partial<Record<ProbeKind, Float32Array>>>();

export function soundOf(response: Response, kind: ProbeKind): Float32Array {
  const known = sounds.get(response) ?? {};
  sounds.set(response, known);
  return (known[kind] ??= convolve(renderProbe(kind), response));
}

function sampleAt(sound: Float32Array, position: number): number {
  const whole = Math.floor(position);
  const sine = Math.sin(Math.PI * (position - whole)) / Math.PI;
  if (sine === 0) return sound[whole] ?? 0;
  let sum = 0;
  for (let tap = 1 - TAPS / 2; tap <= TAPS / 2; tap++) {
    const distance = position - whole - tap;
    const taper = (1 - (distance / (TAPS / 2)) ** 2) ** 2;
    sum += ((sound[whole + tap] ?? 0) * (tap & 1 ? -sine : sine) * taper) / distance;
  }
  return sum;
}

/** Gives a stretch of the recording by its local times. */
export function record(
  played: (Heard & { kind: ProbeKind; leftMs: number })[],
  { ppm = 0, noise = 0, clipsAt = 1, seed = 1, loses, pauses }: Microphone,
): (fromMs: number, toMs: number) => Take {
  const speed = 1 + ppm / 1e6;
  const frameAt = (ms: number): number =>
    48 * speed * (ms - (loses && ms > loses.atMs ? loses.ms : 0));
  const all = new Float32Array(framesIn(Math.max(0, ...played.map(({ leftMs }) => leftMs)) + 8000));
  for (const { response, kind, leftMs, delayMs, gain } of played) {
    const [sound, start] = [soundOf(response, kind), frameAt(leftMs + delayMs)];
    for (let at = Math.ceil(start); at < start + sound.length; at++)
      all[at]! += gain * sampleAt(sound, (at - start) / speed);
  }
  if (pauses) {
    const [from, to] = [framesIn(pauses.atMs), framesIn(pauses.atMs + pauses.ms)];
    all.copyWithin(to, from).fill(0, from, to);
  }
  const random = seededRandom(seed);
  for (let at = 0; at < all.length; at++) {
    const sample = all[at]! + 2 * noise * (random() + random() + random() - 1.5);
    all[at] = Math.max(-clipsAt, Math.min(clipsAt, sample));
  }
  return (fromMs, toMs) => {
    const firstFrame = Math.round(frameAt(fromMs));
    const samples = all.subarray(firstFrame, firstFrame + framesIn(toMs - fromMs));
    return { firstFrame, samples, peaks: samples.map(Math.abs) };
  };
}

const finder = new ArrivalFinder();

export function rounds(roomCount: number, count = 3): Turn[] {
  return turnsOf([...Array(roomCount).keys()], count, 1000);
}

/** `heardIn` gives null for a turn that is silent. */
export function chirpsOf(
  turns: Turn[],
  heardIn: (turn: Turn) => Heard | null,
  microphone: Microphone = {},
): Chirp[] {
  const played = turns.flatMap((turn) => {
    const heard = heardIn(turn);
    return heard ? { ...heard, kind: "chirp" as const, leftMs: turn.leftMs } : [];
  });
  const take = record(
    [
      ...played,
      ...played.slice(-1).map((last) => ({ ...last, gain: 0, leftMs: turns.at(-1)!.leftMs })),
    ],
    microphone,
  );
  return turns.map((turn) => ({
    ...turn,
    heard: finder.find(take(turn.leftMs + CHIRP_TAKE_MS.from, turn.leftMs + CHIRP_TAKE_MS.to)),
  }));
}
