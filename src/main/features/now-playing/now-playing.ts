import { createHash } from "node:crypto";
import type { Handlers } from "../../../shared/handlers";
import { positionAt, type NowPlayingState, type Progress } from "../../../shared/now-playing";
import type { AppState } from "../../../shared/state";
import type { AudioEvent } from "../../audio/contract/messages";
import { UserError } from "../../base/errors";
import type { Picture, Programme } from "../../sendspin/contract";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";
import { controlsOf, controllerCommandFor, type TransportCommand } from "./controls";

/** Timers overflow at 24 days, and stand still while the computer sleeps. */
const MAX_WAIT_MS = 60_000;
const REMEMBERED_GROUPS = 64;

function remainingMs(progress: Progress): number {
  const { durationMs, speed } = progress;
  if (durationMs === null || speed <= 0) return Infinity;
  return (durationMs - positionAt(progress, Date.now())) / speed;
}

/** What servers play to the groups that have our rooms. */
export class NowPlaying implements Feature {
  private readonly steer = (command: TransportCommand): void => {
    const entry = this.find(command.target);
    const [roomId = ""] = entry.rooms;
    const offered = this.programmes.get(roomId)?.controller?.commands ?? [];
    const controller = controllerCommandFor(command, entry, offered);
    if (command.type === "transport/stop") this.stopped.add(entry.id);
    this.deps.commandBridge({ type: "control", roomId, controller });
  };

  readonly handlers: Handlers<`transport/${string}`> = {
    "transport/play": this.steer,
    "transport/pause": this.steer,
    "transport/toggle": this.steer,
    "transport/stop": this.steer,
    "transport/next": this.steer,
    "transport/previous": this.steer,
    "transport/seek": this.steer,
    "transport/seek-by": this.steer,
    "transport/shuffle": this.steer,
    "transport/repeat": this.steer,
    "transport/artwork/read": ({ artworkId }) => {
      const picture = this.pictureWith(artworkId);
      if (!picture) return null;
      return `data:${picture.mediaType};base64,${Buffer.from(picture.bytes).toString("base64")}`;
    },
  };

  /** By room. */
  private readonly programmes = new Map<string, Programme>();
  private readonly pictures = new Map<string, Picture>();
  private entries: NowPlayingState[] = [];
  /** The entries that have played. The one that ended last comes first. */
  private played: string[] = [];
  /** To a server, a pause and a stop can be the same. These were stopped from here. */
  private readonly stopped = new Set<string>();
  private trackEnd: NodeJS.Timeout | undefined;

  constructor(private readonly deps: FeatureDeps) {}

  onAudioEvent(event: AudioEvent): void {
    if (event.type === "worker-lost") this.programmes.clear();
    if (event.type === "programme") this.programmes.set(event.roomId, event.programme);
    if (event.type !== "picture") return;
    const { roomId, picture } = event;
    if (picture) this.pictures.set(roomId, this.pictureWith(picture.id) ?? picture);
    else this.pictures.delete(roomId);
  }

  update(): void {
    for (const roomId of this.pictures.keys()) {
      if (!this.deps.bridges.has(roomId)) this.pictures.delete(roomId);
    }
    const wasPlaying = this.entries.flatMap(({ id, playing }) => (playing ? id : []));
    this.entries = this.currentEntries();
    this.notePauses(wasPlaying);
    this.awaitTrackEnd(this.entries);
  }

  state(): Pick<AppState, "nowPlaying"> {
    return { nowPlaying: this.entries };
  }

  close(): void {
    clearTimeout(this.trackEnd);
  }

  private currentEntries(): NowPlayingState[] {
    const entries = new Map<string, NowPlayingState>();
    for (const room of this.deps.rooms.all) {
      const { phase, server, group } = this.deps.bridges.get(room.id) ?? {};
      if (phase !== "ready" || !server || !group) continue;
      const id = createHash("sha256").update(`${server.id} ${group.id}`).digest("hex").slice(0, 16);
      const artworkId = this.pictures.get(room.id)?.id ?? null;
      const entry = entries.get(id);
      if (entry) {
        const live = this.liveGroupOf(room.id);
        entry.rooms.push(room.id);
        entry.group = live?.id ?? null;
        entry.name = live?.name ?? group.name;
        entry.artworkId ??= artworkId;
        continue;
      }
      const { controller, metadata } = this.programmes.get(room.id) ?? {};
      const progress = group.playing ? metadata?.progress : null;
      const playing = group.playing && progress?.speed !== 0;
      entries.set(id, {
        id,
        name: room.name,
        serverName: server.name,
        rooms: [room.id],
        group: null,
        playing,
        paused: false,
        track: metadata?.track ?? null,
        artworkId,
        progress: progress && remainingMs(progress) > 0 ? progress : null,
        controls: controlsOf(controller?.commands ?? [], playing),
        shuffle: controller?.shuffle ?? false,
        repeat: controller?.repeat ?? "off",
        seekMaxMs: controller?.seekMaxMs ?? null,
      });
    }
    return [...entries.values()];
  }

  /** Some servers clear the track at a pause, which leaves no other sign of what Play would resume. */
  private notePauses(wasPlaying: string[]): void {
    const playing = this.entries.flatMap((entry) => (entry.playing ? entry.id : []));
    const ended = wasPlaying.filter((id) => !playing.includes(id));
    this.played = [...new Set([...ended, ...this.played])].slice(0, REMEMBERED_GROUPS);
    for (const id of playing) if (!wasPlaying.includes(id)) this.stopped.delete(id);
    for (const entry of this.entries) {
      const wasInterrupted = this.played.includes(entry.id) && !this.stopped.has(entry.id);
      entry.paused = !entry.playing && wasInterrupted && entry.controls.includes("play");
    }
  }

  private awaitTrackEnd(entries: NowPlayingState[]): void {
    clearTimeout(this.trackEnd);
    const waitMs = Math.min(...entries.flatMap(({ progress: p }) => (p ? remainingMs(p) : [])));
    if (waitMs === Infinity) return;
    this.trackEnd = setTimeout(() => this.deps.onChange(), Math.min(waitMs + 1, MAX_WAIT_MS));
    this.trackEnd.unref();
  }

  private pictureWith(id: string): Picture | undefined {
    return [...this.pictures.values()].find((picture) => picture.id === id);
  }

  private liveGroupOf(roomId: string): { id: string; name: string } | undefined {
    const { all, saved } = this.deps.groups;
    return all.find(
      (group) => !saved.includes(group) && group.members.some(({ room }) => room === roomId),
    );
  }

  private roomsOf(target: string): string[] {
    const room = this.deps.rooms.lookUp(target);
    const members = room ? [{ room: room.id }] : this.deps.groups.lookUp(target)?.members;
    if (!members) throw new UserError(`There is no room or group named ${JSON.stringify(target)}`);
    return members.map((member) => member.room);
  }

  private find(target: string | undefined): NowPlayingState {
    const { entries } = this;
    const named = entries.find(({ id }) => id === target);
    if (named) return named;
    const roomIds = target === undefined ? null : this.roomsOf(target);
    const reached = entries.filter(({ rooms }) =>
      rooms.some((id) => roomIds?.includes(id) ?? true),
    );
    const [entry, ...others] =
      [
        reached.filter(({ playing }) => playing),
        this.played.flatMap((id) => reached.filter((one) => one.id === id)).slice(0, 1),
        reached.filter(({ track }) => track !== null),
        reached,
      ].find((likeliest) => likeliest.length > 0) ?? [];
    if (!entry) {
      throw new UserError(
        `${target === undefined ? "No room is" : `${target} is not`} on a server`,
      );
    }
    if (others.length === 0) return entry;
    throw new UserError(`Say which: ${[entry, ...others].map(({ name }) => name).join(" or ")}`);
  }
}
