import type { Endpoint } from "../../../native/pulse/introspect";
import type { Handlers } from "../../../shared/handlers";
import { describeObstacle, type Obstacle } from "../../../shared/hearing";
import { USUAL_THRESHOLD_DB, type LineInState } from "../../../shared/line-in";
import type { AppState } from "../../../shared/state";
import { capitalized } from "../../../shared/words";
import { APP_THRESHOLDS, type LiveConfig } from "../../audio/contract/playback";
import { UserError } from "../../base/errors";
import { isTurnedOff } from "../../outputs/sink-volume";
import type { StoredLineIn } from "../../settings/line-in";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";
import { isRoom, type Member } from "../groups/groups";
import { findTarget } from "../groups/lookup";
import { OFFERED, sharedHearingOf, type Listener } from "../hearing/hearing";
import { findNamed, notFound } from "../rooms/names";
import { channelNumbersOf, chooseChannels, numbersOf } from "./input-channels";
import {
  isMicrophone,
  liveConfigOf,
  lookUpInput,
  namedInputs,
  sourceNamed,
  whyNotRecorded,
} from "./inputs";
import { isSent } from "./offers";

/** Inputs that play to a room, a speaker or a group. */
export class LineIns implements Feature {
  readonly handlers: Handlers<`line-in/${string}`> = {
    "line-in/play": ({ input, target, mode, thresholdDb, channels, confirmed }) => {
      const { settings, groups } = this.deps;
      const known = this.lookUp(input);
      const source = lookUpInput(this.deps.server.snapshot, known?.input ?? input);
      const device = source ? { input: source.name, name: source.description } : known;
      if (!device) throw this.notFound(input);
      const numbers = channels && numbersOf(channels, this.findPresent(input));
      const found = findTarget(this.deps, target);
      const place = "group" in found ? groups.findSaved(found.group.id) : found.member;
      const allowsMicrophone =
        known?.allowsMicrophone || (source !== undefined && isMicrophone(source));
      if (allowsMicrophone && !known?.allowsMicrophone && !confirmed) {
        const question = `${device.name} is a microphone. All that it hears is played in ${place.name}, and near a loudspeaker it can howl.`;
        return { question };
      }
      const lineIn = {
        ...known,
        ...device,
        target: place.id,
        mode,
        thresholdDb: thresholdDb ?? known?.thresholdDb ?? USUAL_THRESHOLD_DB,
        allowsMicrophone,
      };
      settings.lineIns = [...settings.lineIns.filter((other) => other !== known), lineIn];
      if (numbers) chooseChannels(settings, device.input, numbers);
      return { question: null };
    },
    "line-in/channels": ({ input, channels }) => {
      const { settings } = this.deps;
      const source = this.findPresent(input);
      if (channels) chooseChannels(settings, source.name, numbersOf(channels, source));
      return channelNumbersOf(settings, source);
    },
    "line-in/stop": ({ input }) => {
      const { settings, server } = this.deps;
      const known = this.lookUp(input);
      if (!known && !lookUpInput(server.snapshot, input)) throw this.notFound(input);
      settings.lineIns = settings.lineIns.filter((other) => other !== known);
    },
  };

  constructor(private readonly deps: FeatureDeps) {}

  config(): LiveConfig[] {
    return this.deps.settings.lineIns.flatMap((lineIn) => {
      const source = this.sourceOf(lineIn);
      const members = this.placeOf(lineIn)?.members ?? [];
      if (!source || members.length === 0 || !this.isRecorded(lineIn)) return [];
      const audiblePeak = 10 ** (lineIn.thresholdDb / 20);
      const isOn = lineIn.mode === "on";
      return {
        ...liveConfigOf(this.deps.settings, source),
        thresholds: { signalPeak: isOn ? APP_THRESHOLDS.signalPeak : audiblePeak, audiblePeak },
        isChosen: isOn,
        roomIds: members.flatMap((one) => (isRoom(one) ? one.id : [])),
        speakerIds: members.flatMap((one) => (isRoom(one) ? [] : one.id)),
      };
    });
  }

  /** `listeners` are the rooms and speakers, by id. */
  statesAmong(listeners: ReadonlyMap<string, Listener>): LineInState[] {
    return this.deps.settings.lineIns.map((lineIn) => {
      const { input, target, mode, thresholdDb } = lineIn;
      const [source, place] = [this.sourceOf(lineIn), this.placeOf(lineIn)];
      const name = source?.description ?? lineIn.name;
      const live = this.isRecorded(lineIn) ? this.deps.playback().live[input] : undefined;
      const own = this.obstacleTo(lineIn, name);
      const hearing = sharedHearingOf(
        live?.playing ? [{ kind: "input", id: input, name }] : [],
        place?.members.flatMap(({ id }) => listeners.get(id) ?? []) ?? [],
        () => own,
      );
      return {
        input,
        name,
        present: source !== undefined,
        target: { id: target, name: place?.name ?? "a removed room" },
        mode,
        thresholdDb,
        playing: hearing.heard,
        hearing,
        latencyMs: live?.latencyMs ?? null,
        problem: hearing.obstacle && this.describe(lineIn, hearing.obstacle),
      };
    });
  }

  state(): Pick<AppState, "inputChannels"> {
    const inputChannels = (this.deps.server.snapshot?.sources ?? []).map((source) => ({
      input: source.name,
      channels: channelNumbersOf(this.deps.settings, source),
    }));
    return { inputChannels };
  }

  private findPresent(reference: string): Endpoint {
    const source = lookUpInput(this.deps.server.snapshot, reference);
    if (source) return source;
    const known = this.lookUp(reference);
    throw known ? new UserError(`${known.name} is unplugged`) : this.notFound(reference);
  }

  private lookUp(reference: string): StoredLineIn | undefined {
    const { lineIns } = this.deps.settings;
    const input =
      lookUpInput(this.deps.server.snapshot, reference)?.name ??
      findNamed(
        lineIns.map(({ input: id, name }) => ({ id, name })),
        reference,
      )?.id;
    return lineIns.find((one) => one.input === input);
  }

  private notFound(reference: string): UserError {
    const { snapshot } = this.deps.server;
    return snapshot
      ? notFound("input", reference, namedInputs(snapshot))
      : new UserError("Inputs need PulseAudio or PipeWire");
  }

  private sourceOf({ input }: StoredLineIn): Endpoint | undefined {
    return sourceNamed(this.deps.server.snapshot, input);
  }

  /** Undefined once it has been removed. A group can be restored, and a pair made again. */
  private placeOf({
    target,
  }: StoredLineIn): { id: string; name: string; members: Member[] } | undefined {
    const { groups } = this.deps;
    const group = groups.saved.find(({ id }) => id === target);
    if (group) return { id: target, name: group.name, members: groups.membersOf(group) };
    const member = groups.listedMembers.find(({ id }) => id === target);
    return member && { id: target, name: member.name, members: [member] };
  }

  /** It stands beside the input's name. */
  private describe(lineIn: StoredLineIn, obstacle: Obstacle): string {
    if (obstacle === OFFERED) return "Played by a server instead, for now";
    const fault = obstacle.cause === "input" ? this.faultOf(lineIn) : null;
    return fault === null ? describeObstacle(obstacle) : capitalized(fault);
  }

  private isRecorded(lineIn: StoredLineIn): boolean {
    const { input, allowsMicrophone } = lineIn;
    const why = whyNotRecorded(this.deps.settings, this.sourceOf(lineIn), allowsMicrophone);
    return why === null && !isSent(this.deps, input);
  }

  /** What silences it before its sound reaches any room. */
  private obstacleTo(lineIn: StoredLineIn, name: string): Obstacle | null {
    if (!this.placeOf(lineIn))
      return { cause: "nowhere", text: "the room or group that it played in has been removed" };
    if (isSent(this.deps, lineIn.input)) return OFFERED;
    const fault = this.faultOf(lineIn);
    return fault === null ? null : { cause: "input", text: `${name} is ${fault}` };
  }

  /** It completes "The input is ...". */
  private faultOf(lineIn: StoredLineIn): string | null {
    const source = this.sourceOf(lineIn);
    const why = whyNotRecorded(this.deps.settings, source, lineIn.allowsMicrophone);
    if (why !== null || !source || !isTurnedOff(source)) return why;
    return source.muted ? "muted" : "turned down to 0";
  }
}
