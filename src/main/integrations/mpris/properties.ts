// A group's state in the terms of org.mpris.MediaPlayer2.Player.

import { createHash } from "node:crypto";
import { Variant } from "@jellybrick/dbus-next";
import { positionAt, type NowPlayingState, type RepeatMode } from "../../../shared/now-playing";
import type { AppState } from "../../../shared/state";

/** Less than this is a server refreshing its anchor. */
const JUMP_MS = 1000;

export const LOOP_STATUS: Record<RepeatMode, string> = {
  off: "None",
  one: "Track",
  all: "Playlist",
};

/** The properties whose changes are signalled. */
export type PlayerProperties = {
  PlaybackStatus: "Playing" | "Paused" | "Stopped";
  LoopStatus: string;
  Shuffle: boolean;
  Metadata: Record<string, Variant>;
  Volume: number;
} & Record<`Can${"GoNext" | "GoPrevious" | "Play" | "Pause" | "Seek"}`, boolean>;

export function microseconds(milliseconds: number): bigint {
  return BigInt(Math.min(Math.round(milliseconds * 1000), Number.MAX_SAFE_INTEGER));
}

export function positionMsOf({ progress }: NowPlayingState, epochMs: number): number {
  return progress ? positionAt(progress, epochMs) : 0;
}

export function trackIdOf({ id, track }: NowPlayingState): string {
  const digest = createHash("sha256")
    .update(JSON.stringify([id, track]))
    .digest("hex");
  return `/app/roomtone/track/${digest.slice(0, 16)}`;
}

export function hasJumped(before: NowPlayingState, now: NowPlayingState, epochMs: number): boolean {
  if (!now.progress || trackIdOf(before) !== trackIdOf(now)) return false;
  return Math.abs(positionMsOf(now, epochMs) - positionMsOf(before, epochMs)) > JUMP_MS;
}

/** The id of the group, or of the lone room, whose level is the player's volume. */
export function volumeTargetOf({ group, rooms }: NowPlayingState): string {
  return group ?? rooms[0] ?? "";
}

function metadataOf(subject: NowPlayingState, artUrl: string | null): Record<string, Variant> {
  const { track, progress } = subject;
  const fields: [key: string, signature: string, value: unknown][] = [
    ["mpris:trackid", "o", trackIdOf(subject)],
    ["mpris:length", "x", progress?.durationMs && microseconds(progress.durationMs)],
    ["mpris:artUrl", "s", artUrl],
    ["xesam:title", "s", track?.title ?? subject.name],
    ["xesam:artist", "as", track?.artist && [track.artist]],
    ["xesam:albumArtist", "as", track?.albumArtist && [track.albumArtist]],
    ["xesam:album", "s", track?.album],
    ["xesam:trackNumber", "i", track?.trackNumber && Math.min(track.trackNumber, 2 ** 31 - 1)],
  ];
  return Object.fromEntries(
    fields.flatMap(([key, signature, value]) =>
      value ? [[key, new Variant(signature, value)]] : [],
    ),
  );
}

export function propertiesOf(
  { groups, rooms }: Pick<AppState, "groups" | "rooms">,
  subject: NowPlayingState,
  artUrl: string | null,
): PlayerProperties {
  const { playing, controls } = subject;
  const target = volumeTargetOf(subject);
  const level =
    groups.find(({ id }) => id === target)?.level ?? rooms.find(({ id }) => id === target)?.volume;
  return {
    PlaybackStatus: playing ? "Playing" : subject.track ? "Paused" : "Stopped",
    LoopStatus: LOOP_STATUS[subject.repeat],
    Shuffle: subject.shuffle,
    Metadata: metadataOf(subject, artUrl),
    Volume: (level ?? 0) / 100,
    CanGoNext: controls.includes("next"),
    CanGoPrevious: controls.includes("previous"),
    // GNOME hides a player that cannot play, and servers need not offer "play" while they do.
    CanPlay: playing || controls.includes("play"),
    CanPause: controls.includes("pause") || controls.includes("toggle"),
    CanSeek: controls.includes("seek-by"),
  };
}
