// Speakers that have been found or have dialled, and are not added.

import { plain } from "../../../shared/words";
import type { SpeakerFacts } from "../../audio/contract/speakers";
import { digest } from "../../base/digest";
import { UserError } from "../../base/errors";
import type { FoundService } from "../../sendspin/discovery/browser";
import { parseAddress } from "../../sendspin/wire/address";
import type { StoredSpeaker } from "../../settings/speakers";

export interface Candidate {
  id: string;
  /** Its own claim. */
  name: string;
  /** Null for one that has dialled us. */
  url: string | null;
  service?: string | undefined;
  facts?: SpeakerFacts;
}

export function candidatesOf(
  found: FoundService[],
  callers: SpeakerFacts[],
  added: readonly StoredSpeaker[],
): Candidate[] {
  const all: Candidate[] = [
    ...found
      .filter(({ key, url }) => !added.some((one) => one.service === key || one.url === url))
      .map(({ key, name, url }) => ({ id: `found-${digest(key)}`, name, url, service: key })),
    ...callers.map((facts) => ({
      id: `found-${digest(facts.clientId)}`,
      name: facts.name,
      url: null,
      facts,
    })),
  ];
  const byId = new Map(all.map((one) => [one.id, { ...one, name: one.name || "Speaker" }]));
  return [...byId.values()].sort(
    (a, b) => a.name.localeCompare(b.name) || a.id.localeCompare(b.id),
  );
}

/** A name that two of them claim is refused, so that neither can pass for the other. */
export function findCandidate(candidates: Candidate[], reference: string): Candidate | undefined {
  const exact = candidates.find(({ id }) => id === reference);
  if (exact) return exact;
  const [match, another] = candidates.filter(({ name }) => plain(name) === plain(reference));
  if (!another) return match;
  throw new UserError(
    `Several speakers are named ${JSON.stringify(reference)}. Give the id from "roomtone speaker list"`,
  );
}

export function typedCandidate(
  address: string,
  candidates: Candidate[],
  added: readonly StoredSpeaker[],
): Candidate {
  const url = parseAddress(address, "speaker");
  const known = added.find((one) => one.url === url);
  if (known) throw new UserError(`That is ${known.name}, which has already been added`);
  return candidates.find((one) => one.url === url) ?? { id: url, name: new URL(url).hostname, url };
}
