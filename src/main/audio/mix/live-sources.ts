import type { LiveInput } from "../sources/live-input";
import type { Sound } from "../sources/sounds";
import type { Source } from "./layer";

/**
 * One source for each of a recording's sounds that is no longer waiting for the outputs. One that
 * runs late gives way to the next of the same recording, or an app would be heard over itself.
 */
export function liveSources(
  input: LiveInput,
  level: Pick<Source, "gain" | "fade" | "opening" | "eq">,
  advanceMsOf: (sound: Sound) => number,
): Source[] {
  const placed = input.sounds.all
    .filter(({ latencyMs }) => latencyMs !== null)
    .map((sound) => ({ ...sound, advanceUs: advanceMsOf(sound) * 1000 }));
  return placed.map(({ id, key, feed, advanceUs }) => {
    const later = placed.filter((other) => other.key === key && other.id > id);
    const isOverBy = (localUs: number): boolean =>
      later.some((next) => next.feed.clock.toSourceUs(localUs) + next.advanceUs > next.startUs);
    return { ...level, id: `${input.config.id} ${id}`, feed, advanceUs, isOverBy };
  });
}
