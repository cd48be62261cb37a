import { randomUUID } from "node:crypto";
import type {
  ListeningStatus,
  SpeakerQuestions,
  SpeakerStatus,
} from "../../audio/contract/speakers";
import { UserError } from "../../base/errors";
import { createSecret } from "../../sendspin/crypto/credentials";
import type { FoundService } from "../../sendspin/discovery/browser";
import type { ServerKeys } from "../../settings/schema";
import type { StoredSpeaker } from "../../settings/speakers";
import type { Stores } from "../../settings/stores";
import { findNamed, freeNameFrom, notFound, requireFreeName } from "../rooms/names";
import type { Rooms } from "../rooms/rooms";
import { candidatesOf, findCandidate, typedCandidate, type Candidate } from "./candidates";

/** Of one that did not say its own, as one does not that another server holds. */
export const FIRST_VOLUME = 25;
export const NOT_LISTENING: ListeningStatus = {
  port: null,
  problem: null,
  callers: [],
  refused: [],
};

export type AskServer = <Name extends keyof SpeakerQuestions>(
  question: Name,
  argument: Parameters<SpeakerQuestions[Name]>[0],
) => Promise<Awaited<ReturnType<SpeakerQuestions[Name]>>>;

interface Deps {
  stores: Stores;
  rooms: Rooms;
  found(): FoundService[];
  ask: AskServer;
  published(): Promise<void>;
  onChange(): void;
}

/** The speakers that the user has added, and those that could be. */
export class Speakers {
  /** The audio thread's latest reports. */
  readonly statuses = new Map<string, SpeakerStatus>();
  listening = NOT_LISTENING;

  constructor(private readonly deps: Deps) {}

  get all(): readonly StoredSpeaker[] {
    return this.deps.stores.settings.data.speakers;
  }

  get candidates(): Candidate[] {
    return candidatesOf(this.deps.found(), this.listening.callers, this.all);
  }

  /** They are made when first needed. */
  get keys(): ServerKeys {
    const { keys } = this.deps.stores;
    if (keys.data.server) return keys.data.server;
    keys.data.server = { privateKey: createSecret(), pairings: {} };
    void keys.flush();
    return keys.data.server;
  }

  /** Puts a question to the audio thread, once that knows of every change. */
  readonly ask: AskServer = (question, argument) => {
    this.deps.onChange();
    return this.deps.published().then(() => this.deps.ask(question, argument));
  };

  lookUp(reference: string): StoredSpeaker | undefined {
    return findNamed(this.all, reference);
  }

  find(reference: string): StoredSpeaker {
    const speaker = this.lookUp(reference);
    if (speaker) return speaker;
    const found = findCandidate(this.candidates, reference);
    throw found
      ? new UserError(`${found.name} has not been added`)
      : notFound("speaker", reference, this.all);
  }

  /** By a found one's id or name, or by an address. */
  candidateFor(reference: string, isNamed: boolean): Candidate {
    const { candidates } = this;
    const candidate = findCandidate(candidates, reference);
    if (candidate) return candidate;
    const known = this.lookUp(reference);
    if (known) throw new UserError(`${known.name} has already been added`);
    if (!isNamed && !/[.:/]/.test(reference)) throw notFound("speaker", reference, candidates);
    return typedCandidate(reference, candidates, this.all);
  }

  /** It is asked who it is, and keeps its own volume. It may turn out to be one that is known. */
  async add(candidate: Candidate, name?: string): Promise<StoredSpeaker> {
    const { rooms, stores } = this.deps;
    if (name !== undefined) requireFreeName(name, rooms.named);
    const { url, service, facts } = candidate;
    const speaker: StoredSpeaker = {
      id: randomUUID(),
      name: name ?? freeNameFrom(candidate.name, rooms.named, "Speaker"),
      volume: FIRST_VOLUME,
      muted: false,
      maxVolume: 100,
      delayMs: 0,
      url,
      service,
      identity: facts ? { clientId: facts.clientId, encrypted: facts.encrypted } : null,
      model: null,
      pairsBy: [],
    };
    stores.settings.data.speakers.push(speaker);
    const {
      loudness,
      sameAs,
      name: ownName,
    } = await this.ask("checkSpeaker", speaker.id).catch((error: unknown) => {
      this.forget(speaker);
      throw error;
    });
    if (sameAs !== null) this.forget(speaker);
    if (sameAs === "own") throw new UserError("That is one of this computer's own rooms");
    if (sameAs !== null) return Object.assign(this.find(sameAs), { url, service });
    if (name === undefined && ownName)
      this.rename(speaker, freeNameFrom(ownName, this.othersThan(speaker), "Speaker"));
    return Object.assign(speaker, loudness);
  }

  rename(speaker: StoredSpeaker, name: string): void {
    requireFreeName(name, this.othersThan(speaker));
    speaker.name = name;
  }

  forget(speaker: StoredSpeaker): void {
    const { settings } = this.deps.stores;
    settings.data.speakers = this.all.filter((other) => other !== speaker);
    this.statuses.delete(speaker.id);
    this.setPairing(speaker, null);
    this.deps.onChange();
  }

  setPairing({ id }: StoredSpeaker, psk: string | null): void {
    if (psk === null) delete this.keys.pairings[id];
    else this.keys.pairings[id] = psk;
    void this.deps.stores.keys.flush();
  }

  /** Keeps each one's address as mDNS has it. */
  followServices(): void {
    const found = this.deps.found();
    for (const speaker of this.all) {
      const same = found.find(({ key }) => key === speaker.service);
      if (same) speaker.url = same.url;
      // One that was found before is also known by its address, which a new host name leaves as it is.
      else if (speaker.service)
        speaker.service = found.find(({ url }) => url === speaker.url)?.key ?? speaker.service;
    }
  }

  private othersThan(speaker: StoredSpeaker): { id: string; name: string }[] {
    return this.deps.rooms.named.filter((other) => other !== speaker);
  }
}
