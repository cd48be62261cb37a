// The sounds by which a microphone measures a room. The audio thread plays them, and the main
// thread looks for them in its recording.

import type { Side } from "../../../shared/eq";

export const PROBE_RATE = 48_000;
/** -18 dBFS. */
const PEAK = 0.125;
const RAMP_SECONDS = 0.01;

export const SWEEPS = {
  /** For a loudspeaker that sleeps, and would swallow the first chirp. */
  wake: { fromHz: 220, toHz: 330, seconds: 1.5, peak: PEAK / 4 },
  /**
   * For timing. It is short, so that the microphone's own clock does not smear it, and it falls, so
   * that a loudspeaker's distortion shows after the first arrival and not before.
   */
  chirp: { fromHz: 14_000, toHz: 120, seconds: 0.5, peak: PEAK },
  /** For the frequency response. */
  sweep: { fromHz: 15, toHz: 20_000, seconds: 3, peak: PEAK },
};

export type ProbeKind = keyof typeof SWEEPS;

export interface ProbeSound {
  kind: ProbeKind;
  /** Absent: both. */
  side?: Side;
  /** Like any timestamp: the room plays it earlier by its delay. */
  localUs: number;
}

/** It is what the room plays, in place of any music. Sounds are only ever added to its end. */
export interface Probe {
  id: number;
  sounds: ProbeSound[];
}

/** It spends the same time in each octave. */
export function renderProbe(kind: ProbeKind): Float32Array {
  const { fromHz, toHz, seconds, peak } = SWEEPS[kind];
  const growthSeconds = seconds / Math.log(toHz / fromHz);
  return Float32Array.from({ length: seconds * PROBE_RATE }, (_, frame) => {
    const time = frame / PROBE_RATE;
    const ramp = Math.min(1, Math.min(time, seconds - time) / RAMP_SECONDS);
    const turns = fromHz * growthSeconds * Math.expm1(time / growthSeconds);
    return peak * Math.sin((ramp * Math.PI) / 2) ** 2 * Math.sin(2 * Math.PI * turns);
  });
}
