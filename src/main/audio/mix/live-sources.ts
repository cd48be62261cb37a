import type { LiveInput, Sound } from "../sources/live-input";
import type { Source } from "./layer";

/** One source for each of a recording's sounds that is no longer waiting for the outputs. */
export function liveSources(
  input: LiveInput,
  level: Pick<Source, "gain" | "fade" | "opening" | "eq">,
  advanceMsOf: (sound: Sound) => number,
): Source[] {
  return input.sounds
    .filter(({ lagMs }) => lagMs !== null)
    .map((sound) => ({
      ...level,
      id: `${input.config.id} ${sound.id}`,
      feed: sound.feed,
      advanceUs: advanceMsOf(sound) * 1000,
    }));
}
