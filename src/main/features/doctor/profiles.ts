// From a sink's name to the card, and the profile of it, that would make that sink.

import type { Card, CardProfile } from "../../../native/pulse/introspect";

function afterFirstDot(name: string): string {
  return name.slice(name.indexOf(".") + 1);
}

/** Both servers name `alsa_card.DEVICE`'s sinks `alsa_output.DEVICE.MAPPING`, and Bluetooth alike. */
export function cardOfSinkName(sink: string, cards: Card[]): Card | undefined {
  const rest = `${afterFirstDot(sink).replaceAll(":", "_")}.`;
  return cards
    .filter(({ name }) => name.includes(".") && rest.startsWith(`${afterFirstDot(name)}.`))
    .toSorted((a, b) => b.name.length - a.name.length)[0];
}

export function usableProfiles({ profiles }: Card): CardProfile[] {
  return profiles.filter(({ available, sinkCount }) => available && sinkCount > 0);
}

/** The Bluetooth profile for music. */
export function musicProfile(card: Card): CardProfile | undefined {
  return usableProfiles(card).find(({ name }) => name.startsWith("a2dp"));
}

/** Of those that make the sink, the one that keeps the card's microphone as it is. */
export function profileForSink(sink: string, card: Card): CardProfile | undefined {
  if (card.name.startsWith("bluez")) return musicProfile(card);
  const mapping = afterFirstDot(sink).slice(afterFirstDot(card.name).length + 1);
  const makers = usableProfiles(card).filter(
    ({ name }) =>
      name.split("+").includes(`output:${mapping}`) ||
      (name === "pro-audio" && mapping.startsWith("pro-output")) ||
      mapping.startsWith(`${name.split(" ")[0]}__`),
  );
  const inputOf = (name: string | null): string | undefined =>
    name?.split("+").find((part) => part.startsWith("input:"));
  const alike = makers.filter(({ name }) => inputOf(name) === inputOf(card.activeProfile));
  return alike.find(({ name }) => name === card.activeProfile) ?? alike[0] ?? makers[0];
}
