/** A gain as a function of local time, so that a writer that goes back gets the same again. */
export interface Fade {
  readonly from: number;
  readonly to: number;
  readonly startUs: number;
  readonly durationUs: number;
}

export const NO_FADE: Fade = { from: 1, to: 1, startUs: 0, durationUs: 0 };

/** The square root of the gain moves evenly, which sounds more even than a straight line. */
export function fadeGainAt({ from, to, startUs, durationUs }: Fade, localUs: number): number {
  if (localUs >= startUs + durationUs) return to;
  if (localUs <= startUs) return from;
  const done = (localUs - startUs) / durationUs;
  return (Math.sqrt(from) + done * (Math.sqrt(to) - Math.sqrt(from))) ** 2;
}

const OPENING_US = 500_000;

/** Silence until a local time, and a fade in from there. It gives `current` if that is the same. */
export function openingAt(startUs: number, current: Fade): Fade {
  return startUs === current.startUs
    ? current
    : { from: 0, to: 1, startUs, durationUs: OPENING_US };
}
