import { hostname, networkInterfaces } from "node:os";
import { fullDelayMs, MAX_NAME_BYTES, truncateUtf8 } from "../../../shared/fields";
import type { Handlers } from "../../../shared/handlers";
import type { SpeakerState } from "../../../shared/speakers";
import type { AppState } from "../../../shared/state";
import type { AudioEvent } from "../../audio/contract/messages";
import {
  USUAL_BUFFER_MS,
  type ServerConfig,
  type SpeakerConfig,
  type SpeakerEvent,
} from "../../audio/contract/speakers";
import { orElse } from "../../base/errors";
import { USUAL_PATH } from "../../sendspin/wire/path";
import type { StoredSpeaker } from "../../settings/speakers";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";
import { NOT_LISTENING } from "../speakers/speakers";
import { speakerCommands } from "./commands";
import { candidateStateOf, speakerStateOf } from "./speaker-state";

/** Sound this soon after "Play this computer here" is what the user has meant. */
const CHOSEN_FOR_MS = 4000;

export const SERVER_NAME = truncateUtf8(`Roomtone on ${hostname()}`, MAX_NAME_BYTES);

function urlsAt(port: number): string[] {
  const addresses = Object.values(orElse(networkInterfaces, {})).flatMap((all) => all ?? []);
  const outer = addresses.filter(({ family, internal }) => family === "IPv4" && !internal);
  const hosts = outer.length > 0 ? outer.map(({ address }) => address) : ["127.0.0.1"];
  return hosts.map((host) => `ws://${host}:${port}${USUAL_PATH}`);
}

/** The main thread's side of the built-in server. */
export class SpeakerControl implements Feature {
  readonly handlers: Handlers<`speaker/${string}`>;
  /** The group that the user has just made the default output. */
  chosenGroupId: string | undefined;
  private playsHere: string | undefined;
  private chosenTimer: NodeJS.Timeout | undefined;
  private readonly turns = new Map<string, number>();

  constructor(private readonly deps: FeatureDeps) {
    this.handlers = speakerCommands(deps, (speaker) => this.stateOf(speaker));
    this.playsHere = deps.settings.playsHere;
  }

  update(): void {
    const { settings, speakers, groups } = this.deps;
    speakers.followServices();
    if (settings.playsHere === this.playsHere) return;
    this.playsHere = settings.playsHere;
    const group = groups.saved.find(({ id }) => id === this.playsHere);
    const members = group ? groups.speakersOf(group) : [];
    if (members.length === 0) return;
    // So that the user hears of another server before there is any sound.
    for (const { id } of members) speakers.ask("checkSpeaker", id).catch(() => {});
    this.chosenGroupId = this.playsHere;
    clearTimeout(this.chosenTimer);
    this.chosenTimer = setTimeout(() => {
      this.chosenGroupId = undefined;
      this.deps.onChange();
    }, CHOSEN_FOR_MS).unref();
  }

  config(
    soundOf: (
      speaker: StoredSpeaker,
    ) => Pick<SpeakerConfig, "volume" | "ownVolume" | "gain" | "announcement" | "eq" | "probe">,
  ): ServerConfig | null {
    const { speakers, settings } = this.deps;
    if (speakers.all.length === 0 && settings.speakerPort === null) return null;
    const { privateKey, pairings } = speakers.keys;
    return {
      privateKey,
      name: SERVER_NAME,
      port: settings.speakerPort,
      speakers: speakers.all.map((speaker) => ({
        id: speaker.id,
        url: speaker.url,
        identity: speaker.identity,
        psk: pairings[speaker.id] ?? null,
        ...soundOf(speaker),
        muted: speaker.muted,
        turn: this.turns.get(speaker.id) ?? 0,
        delayMs: fullDelayMs(speaker),
        bufferMs: speaker.bufferMs ?? USUAL_BUFFER_MS,
      })),
    };
  }

  state(): Pick<AppState, "speakers" | "speakerPort"> {
    const { all, candidates, listening } = this.deps.speakers;
    const { port, problem, refused } = listening;
    return {
      speakers: [...all.map((one) => this.stateOf(one)), ...candidates.map(candidateStateOf)],
      speakerPort: {
        port: port ?? this.deps.settings.speakerPort,
        urls: port === null ? [] : urlsAt(port),
        refused,
        problem,
      },
    };
  }

  notices(): string[] {
    const { problem } = this.deps.speakers.listening;
    return problem === null ? [] : [`Speakers cannot dial this computer. ${problem}`];
  }

  onAudioEvent(event: AudioEvent): void {
    const { speakers } = this.deps;
    if (event.type === "listening") speakers.listening = event.status;
    if (event.type === "worker-lost") {
      speakers.statuses.clear();
      speakers.listening = NOT_LISTENING;
    }
    const speaker = "speakerId" in event && speakers.all.find(({ id }) => id === event.speakerId);
    if (speaker) this.hear(speaker, event);
  }

  private hear(speaker: StoredSpeaker, event: SpeakerEvent): void {
    const { speakers, groups } = this.deps;
    if (event.type === "speaker-status") speakers.statuses.set(speaker.id, event.status);
    if (event.type === "speaker-buffer") speaker.bufferMs = event.bufferMs;
    if (event.type === "speaker-paired") speakers.setPairing(speaker, event.psk);
    if (event.type === "speaker-met") {
      const { clientId, encrypted, model, pairsBy } = event.facts;
      Object.assign(speaker, { identity: { clientId, encrypted }, model, pairsBy });
    }
    if (event.type === "speaker-turned") {
      const { volume, muted } = event.loudness;
      this.turns.set(speaker.id, event.turn);
      if (volume !== undefined) groups.setRoomVolume(speaker, volume);
      if (muted !== undefined) groups.setRoomMuted(speaker.id, muted);
    }
  }

  private stateOf(speaker: StoredSpeaker): SpeakerState {
    const { speakers } = this.deps;
    const paired = speaker.id in speakers.keys.pairings;
    return speakerStateOf(speaker, speakers.statuses.get(speaker.id), paired);
  }
}
