import { setTimeout as delay } from "node:timers/promises";
import type { AnnouncementAnswer } from "../../../shared/announcements";
import type { Handlers } from "../../../shared/handlers";
import { gainOf } from "../../../shared/loudness";
import type { AudioEvent } from "../../audio/contract/messages";
import type { RoomPlaybackConfig } from "../../audio/contract/playback";
import type { SpeakerConfig } from "../../audio/contract/speakers";
import { messageOf, UserError } from "../../base/errors";
import { log } from "../../base/log";
import type { StoredRoom } from "../../settings/schema";
import type { StoredSpeaker } from "../../settings/speakers";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";
import { isRoom, type Member } from "../groups/groups";
import { askSpeakers } from "../groups/presence";
import { limitOf, volumeOf } from "../rooms/loudness";
import { audienceOf, requirePresent, shortfallsOf, type Audience } from "./audience";
import type { Sound } from "./decode";
import { soundOfFile, soundOfText } from "./sounds";

const MAX_QUEUED = 20;
/** Of decoded audio that waits. */
const MAX_QUEUED_BYTES = 400e6;
/** The music stays low this much longer, which is also the pause before the next announcement. */
const GAP_MS = 250;
/** Before an output is turned up, the music's ramp down must be over. Then the output needs a moment. */
const LIFT_MS = { ramp: 25, landing: 30 };

interface Announcement {
  id: number;
  audience: Audience;
  /** Null while it is being decoded. */
  sound: Sound | null;
  isPlaying: boolean;
  stop: AbortController;
}

/** Plays announcements in the order that they came. Those that share no room do not wait for each other. */
export class Announcements implements Feature {
  readonly handlers: Handlers<`announce/${string}`> = {
    "announce/file": ({ targets, volume, file }) =>
      this.add(audienceOf(this.deps, targets, volume), () => soundOfFile(file)),
    "announce/say": ({ targets, volume, text, voice }) =>
      this.add(audienceOf(this.deps, targets, volume), () => soundOfText(text, voice, process.env)),
    "announce/stop": ({ targets }) => {
      const named = [...audienceOf(this.deps, targets).keys()];
      for (const one of this.queue) {
        if (targets.length === 0 || named.some((room) => one.audience.has(room))) this.end(one);
      }
    },
  };
  private queue: Announcement[] = [];
  private lastId = 0;
  /** By id: the speakers that are turned up for one, once their other sound has been turned down. */
  private readonly speakerLifts = new Map<string, { volume: number; isDue: boolean }>();

  constructor(private readonly deps: FeatureDeps) {}

  configFor(room: StoredRoom): RoomPlaybackConfig["announcement"] {
    const { gains } = this.deps;
    const playing = this.playingIn(room);
    if (!playing?.sound) return null;
    const volume = playing.audience.get(room) ?? null;
    const gain =
      volume === null
        ? gains.appliedTo(room, "server")
        : gains.toAnnounce(room, volume, playing.sound.peak);
    return { id: playing.id, gain };
  }

  /** Playing or waiting. */
  hasAnyFor(member: Member): boolean {
    return this.queue.some(({ sound, audience }) => sound !== null && audience.has(member));
  }

  levelsFor(
    speaker: StoredSpeaker,
  ): Pick<SpeakerConfig, "volume" | "ownVolume" | "gain" | "announcement"> {
    const own = volumeOf(speaker);
    const playing = this.playingIn(speaker);
    const lift = this.speakerLifts.get(speaker.id);
    const highest = Math.max(own, Math.min(lift?.volume ?? 0, limitOf(speaker)));
    const gainFor = (volume: number): number =>
      volume >= highest ? 1 : gainOf((volume / highest) * 100);
    return {
      volume: lift?.isDue ? highest : own,
      ownVolume: own,
      gain: gainFor(own),
      announcement: playing
        ? { id: playing.id, gain: gainFor(playing.audience.get(speaker) ?? own) }
        : null,
    };
  }

  onAudioEvent(event: AudioEvent): void {
    if (event.type === "speaker-turned") this.speakerLifts.delete(event.speakerId);
  }

  update(): void {
    const { deviceVolumes, gains } = this.deps;
    for (const room of deviceVolumes.lifts.keys()) {
      if (!gains.hasOtherSound(room)) continue;
      deviceVolumes.lifts.delete(room);
      deviceVolumes.update();
    }
    const busy = new Set<Member>();
    for (const one of this.queue) {
      const rooms = [...one.audience.keys()];
      const waits = rooms.some((room) => busy.has(room) || this.deps.isHeldBack(room.id));
      if (one.sound && !one.isPlaying && !waits) void this.play(one, one.sound);
      for (const room of rooms) busy.add(room);
    }
  }

  async close(): Promise<void> {
    const { deviceVolumes, gains } = this.deps;
    const wasLifted = deviceVolumes.lifts.size > 0;
    for (const one of this.queue) this.end(one);
    if (!wasLifted) return;
    deviceVolumes.update();
    await gains.landed();
  }

  private playingIn(member: Member): Announcement | undefined {
    return this.queue.find(({ isPlaying, audience }) => isPlaying && audience.has(member));
  }

  private async add(audience: Audience, load: () => Promise<Sound>): Promise<AnnouncementAnswer> {
    const bytes = this.queue.reduce(
      (sum, { sound }) => sum + 2 * (sound?.clip.left.byteLength ?? 0),
      0,
    );
    if (this.queue.length >= MAX_QUEUED || bytes > MAX_QUEUED_BYTES) {
      throw new UserError(`${this.queue.length} announcements are waiting. Try again after them`);
    }
    const stop = new AbortController();
    const one: Announcement = { id: ++this.lastId, audience, sound: null, isPlaying: false, stop };
    this.queue.push(one);
    try {
      const [sound] = await Promise.all([load(), askSpeakers(this.deps, [...audience.keys()])]);
      const absences = requirePresent(this.deps, audience);
      one.sound = sound;
      return { notes: [...absences, ...shortfallsOf(this.deps, audience, sound.peak)] };
    } catch (error) {
      this.end(one);
      throw error;
    }
  }

  private async play(one: Announcement, { clip, peak }: Sound): Promise<void> {
    const { deviceVolumes, gains } = this.deps;
    const { signal } = one.stop;
    one.isPlaying = true;
    const lifts = [...one.audience].flatMap(([room, volume]) => {
      if (volume === null) return [];
      const isNeeded = isRoom(room)
        ? gains.needsLift(room, volume, peak) && !gains.hasOtherSound(room)
        : volume > volumeOf(room);
      if (!isNeeded) return [];
      const lift = { volume, isDue: false };
      if (isRoom(room)) deviceVolumes.lifts.set(room, lift);
      else this.speakerLifts.set(room.id, lift);
      return lift;
    });
    try {
      // By then the update that began this has sent the audio thread its config.
      await Promise.resolve();
      const leadMs = lifts.length > 0 ? LIFT_MS.ramp + LIFT_MS.landing : 0;
      const { settledInMs, endsInMs } = await this.deps.askToAnnounce({ id: one.id, clip, leadMs });
      const endMs = performance.now() + endsInMs + GAP_MS;
      if (lifts.length > 0 && settledInMs !== null) {
        await delay(settledInMs + LIFT_MS.ramp, undefined, { signal });
        for (const lift of lifts) lift.isDue = true;
        this.deps.onChange();
      }
      await delay(Math.max(0, endMs - performance.now()), undefined, { signal });
    } catch (error) {
      if (!signal.aborted) log(`An announcement was not played: ${messageOf(error)}`);
    }
    if (!signal.aborted) this.end(one);
  }

  private end(one: Announcement): void {
    one.stop.abort();
    this.queue = this.queue.filter((other) => other !== one);
    for (const room of one.isPlaying ? one.audience.keys() : []) {
      if (isRoom(room)) this.deps.deviceVolumes.lifts.delete(room);
      else this.speakerLifts.delete(room.id);
    }
    this.deps.onChange();
  }
}
