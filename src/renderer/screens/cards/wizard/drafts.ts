// The pairs that the wizard is about to make, and the ways to rearrange them.

import { nameField } from "../../../../shared/fields";
import { pairLabel, type CardState } from "../../../../shared/pairs";

export interface Draft {
  /** Left then right, or one for mono. */
  channels: string[];
  /** As typed. Empty leaves it to `proposedName`, or else to the core. */
  name: string;
  proposedName?: string;
}

/** The same for a pair and for its mirror image. */
export function keyOf({ channels }: { channels: string[] }): string {
  return channels.toSorted().join();
}

/** What to call a pair, whichever way round it is. */
export function labelOf({ channels }: Draft, card: CardState): string {
  return pairLabel(card.channels.filter((channel) => channels.includes(channel)));
}

export function proposedDrafts(card: CardState): Draft[] {
  return card.proposed.map(({ channels, name }) => ({ channels, name: "", proposedName: name }));
}

/** Takes these channels from whichever pairs have them, and makes a pair of them. */
export function withPair(drafts: Draft[], channels: string[], card: CardState): Draft[] {
  const overlaps = (draft: Draft): boolean => draft.channels.some((own) => channels.includes(own));
  const same = [...drafts, ...proposedDrafts(card)].find(
    (draft) => keyOf(draft) === keyOf({ channels }),
  );
  const place = (draft: Draft): number =>
    card.channels.findIndex((channel) => draft.channels.includes(channel));
  return [...drafts.filter((draft) => !overlaps(draft)), { name: "", ...same, channels }].toSorted(
    (first, second) => place(first) - place(second),
  );
}

function chosenName({ name, proposedName }: Draft): string | undefined {
  return name.trim() || proposedName;
}

export function requestsOf(drafts: Draft[]): { channels: string[]; name?: string }[] {
  return drafts.map((draft) => ({ channels: draft.channels, name: chosenName(draft) }));
}

/** What is wrong with the name that was typed, as far as can be told without the core. */
export function nameRefusal(draft: Draft, all: Draft[]): string | null {
  const name = draft.name.trim().toLowerCase();
  if (name === "") return null;
  if (all.some((other) => other !== draft && chosenName(other)?.toLowerCase() === name)) {
    return "Another pair has this name";
  }
  return nameField.safeParse(draft.name).error?.issues[0]?.message ?? null;
}
