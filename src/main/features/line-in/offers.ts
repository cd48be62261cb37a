import { randomUUID } from "node:crypto";
import type { CommandOf } from "../../../shared/commands";
import type { Handlers } from "../../../shared/handlers";
import type { OfferState } from "../../../shared/line-in";
import type { AppState } from "../../../shared/state";
import { capitalized } from "../../../shared/words";
import type { LiveConfig, OfferConfig } from "../../audio/contract/playback";
import type { BridgeConfig } from "../../sendspin/contract";
import type { StoredOffer } from "../../settings/line-in";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";
import { findNamed, freeNameFrom, notFound, requireFreeName } from "../rooms/names";
import {
  isMicrophone,
  liveConfigOf,
  lookUpInput,
  namedInputs,
  sourceNamed,
  whyNotRecorded,
} from "./inputs";

/**
 * Whether a server gets this input or group. It is then not played here as well, since the server's
 * copy comes later, and often to the same rooms.
 */
export function isSent(
  { settings, bridges }: Pick<FeatureDeps, "settings" | "bridges">,
  of: string,
): boolean {
  return settings.offers.some(
    (offer) => offer.enabled && offer.of === of && bridges.get(offer.id)?.streamFormat,
  );
}

/** Inputs and groups' sinks that servers may ask for. Each is a Sendspin client with a key of its own. */
export class Offers implements Feature {
  readonly handlers: Handlers<`offer/${string}`> = {
    "offer/set": (command) => ({ question: this.set(command) }),
  };

  constructor(private readonly deps: FeatureDeps) {}

  /** Those that a server should see. One that is unplugged stays, and has no signal. */
  get clients(): StoredOffer[] {
    const { settings, server } = this.deps;
    const isWithheld = ({ kind, of, allowsMicrophone }: StoredOffer): boolean => {
      const source = kind === "input" ? sourceNamed(server.snapshot, of) : undefined;
      return source !== undefined && whyNotRecorded(settings, source, allowsMicrophone) !== null;
    };
    return settings.offers.filter((offer) => this.isOffered(offer) && !isWithheld(offer));
  }

  bridges(): BridgeConfig[] {
    const { rooms, server } = this.deps;
    return this.clients.map((offer) => ({
      roomId: offer.id,
      name: offer.name,
      model: offer.kind === "input" ? "Input" : "Computer",
      outputFormat: { sampleRate: 48_000, bitDepth: 24, channels: 2 },
      volume: 100,
      muted: false,
      delayMs: 0,
      fixedVolume: true,
      source: {
        hasSignal:
          offer.kind === "input"
            ? sourceNamed(server.snapshot, offer.of) !== undefined
            : (this.deps.playback().live[offer.of]?.playing ?? false),
        needsPairing: offer.allowsMicrophone,
      },
      credentials: rooms.credentialsOf(offer),
    }));
  }

  config(): OfferConfig[] {
    return this.clients.map(({ id, kind, of }) => ({
      id,
      liveId: of,
      gain: kind === "group" && this.deps.groups.lookUp(of)?.muted ? 0 : 1,
    }));
  }

  /** An input is recorded only while a server asks for it. */
  recorded(): LiveConfig[] {
    return this.clients.flatMap(({ kind, of }) => {
      const source =
        kind === "input" && isSent(this.deps, of) && sourceNamed(this.deps.server.snapshot, of);
      return source ? liveConfigOf(this.deps.settings, source) : [];
    });
  }

  state(): Pick<AppState, "offers"> {
    return {
      offers: this.deps.settings.offers
        .filter((one) => this.isOffered(one))
        .map((one) => this.stateOf(one)),
    };
  }

  private isOffered({ enabled, kind, of }: StoredOffer): boolean {
    return enabled && (kind === "input" || this.deps.groups.saved.some(({ id }) => id === of));
  }

  private stateOf(offer: StoredOffer): OfferState {
    const { id, name, kind, of, allowsMicrophone } = offer;
    const bridge = this.deps.bridges.get(id);
    const obstacle =
      kind === "input"
        ? whyNotRecorded(
            this.deps.settings,
            sourceNamed(this.deps.server.snapshot, of),
            allowsMicrophone,
          )
        : null;
    const activity = bridge?.streamFormat
      ? "sending"
      : obstacle === null
        ? (bridge?.phase ?? "waiting")
        : "paused";
    const server = bridge?.server
      ? { name: bridge.server.name, paired: bridge.server.paired }
      : null;
    return {
      id,
      name,
      kind,
      of,
      activity,
      server,
      needsPairing: allowsMicrophone,
      problem: obstacle === null ? (bridge?.problem ?? null) : capitalized(obstacle),
    };
  }

  /** Gives a question, and then changes nothing. */
  private set({
    source: reference,
    enabled,
    name,
    confirmed,
  }: CommandOf<"offer/set">): string | null {
    const { settings, server, rooms } = this.deps;
    const offer = this.find(reference);
    const others = rooms.clients.filter((other) => other !== offer);
    if (name !== undefined) requireFreeName(name, others);
    const source = offer.kind === "input" ? sourceNamed(server.snapshot, offer.of) : undefined;
    const wasOffered = offer.enabled && offer.allowsMicrophone;
    const hearsRoom = source ? isMicrophone(source) : offer.allowsMicrophone;
    if (enabled && hearsRoom && !wasOffered && !confirmed) {
      return `${source?.description ?? offer.name} is a microphone. A server that is paired with it can then listen at any time.`;
    }
    Object.assign(offer, { enabled, name: name ?? offer.name, allowsMicrophone: hearsRoom });
    if (enabled && !settings.offers.includes(offer)) settings.offers.push(offer);
    return null;
  }

  /** The one that is stored, or a new one that is not. */
  private find(reference: string): StoredOffer {
    const { settings, server, groups, rooms } = this.deps;
    const source = lookUpInput(server.snapshot, reference);
    const group = findNamed(groups.saved, reference);
    const of = source?.name ?? group?.id ?? reference;
    const known =
      settings.offers.find((offer) => offer.of === of) ??
      (source || group ? undefined : findNamed(settings.offers, reference));
    if (known) return known;
    if (!source && !group)
      throw notFound("input or group", reference, [
        ...namedInputs(server.snapshot),
        ...groups.saved,
      ]);
    const name = freeNameFrom(source?.description ?? group?.name ?? "", rooms.clients, "Line-in");
    return {
      id: randomUUID(),
      name,
      kind: source ? "input" : "group",
      of,
      enabled: false,
      allowsMicrophone: false,
    };
  }
}
