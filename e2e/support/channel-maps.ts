// Channel maps as cards have them, in PulseAudio's spelling.

export const STEREO = ["front-left", "front-right"];
/** In ALSA's order, as are the next two. */
export const QUAD = [...STEREO, "rear-left", "rear-right"];
export const FIVE_ONE = [...QUAD, "front-center", "lfe"];
export const SEVEN_ONE = [...FIVE_ONE, "side-left", "side-right"];

const EVERY_NAME = [
  ...SEVEN_ONE,
  ...["front-left-of-center", "front-right-of-center", "top-front-left", "top-front-right"],
  ...["top-rear-left", "top-rear-right", "top-front-center", "top-rear-center"],
  ...["rear-center", "top-center"],
];

/** As a studio interface has them. */
export function auxMap(channels: number): string[] {
  return Array.from({ length: channels }, (_, index) => `aux${index}`);
}

/** As many of `names` as fit, and AUX beyond them. */
export function extendedMap(names: readonly string[], channels: number): string[] {
  return [...names, ...auxMap(channels)].slice(0, channels);
}

export function namedMap(channels: number): string[] {
  if (channels === 1) return ["mono"];
  return channels === 3 ? [...STEREO, "lfe"] : extendedMap(EVERY_NAME, channels);
}
