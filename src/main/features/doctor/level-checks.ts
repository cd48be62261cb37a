// The sound server's volumes and mutes, which any mixer can change behind Roomtone's back.

import type { ServerSnapshot, Sink, SinkInput } from "../../../native/pulse/introspect";
import { listOf } from "../../../shared/describe";
import { channelLabel } from "../../../shared/pairs";
import type { RoomState } from "../../../shared/state";
import { isOwnStream } from "../../outputs/far-sides";
import { isFixed, membersOf, playable, type Facts, type Found, type Remedy } from "./facts";
import { SAFE_OUTPUT_VOLUME } from "./loudness";
import { pathOf, type Stage } from "./path";
import { namesOf, percent } from "./words";

/** Mixers show anything less as 0%. */
const ZERO = 0.005;
/** 49 dB down. */
const BARELY_AUDIBLE = 0.15;
/** Less than this below where it belongs, a stream is not worth a finding. */
const STREAM_TOLERANCE = 0.05;

/** A room, and the channels of one sink that its sound passes. */
type User = Pick<Stage, "channels"> & { room: RoomState };

function isApp(input: SinkInput): boolean {
  return !isOwnStream(input) && "application.name" in input.properties;
}

/** The room that is this very sink, and not a pair on it. */
function roomOf(sink: Sink, { state, outputs }: Facts): RoomState | undefined {
  return state.rooms.find(({ id }) => outputs.get(id)?.sink.name === sink.name);
}

/** How far a fix may open a sink. Turning rooms down holds back neither apps nor fixed rooms. */
function ceilingOf(sink: Sink, users: User[], facts: Facts): number {
  const feeders = [sink];
  for (const output of facts.outputs.values()) {
    if (output.route.device.name === sink.name) feeders.push(output.sink);
  }
  const used = facts.snapshot?.sinkInputs.some(
    (input) => isApp(input) && !input.corked && feeders.some(({ index }) => index === input.sink),
  );
  const isUnattended = ({ room }: User): boolean =>
    facts.downtime !== null && room.settings.volumeControl === "device";
  const unbridled = used || users.some((user) => isFixed(user.room) || isUnattended(user));
  const chosen = (roomOf(sink, facts)?.settings.deviceCeiling ?? 100) / 100;
  return Math.min(chosen, unbridled ? SAFE_OUTPUT_VOLUME : 1);
}

function scaled(volumes: number[], loudest: number): number[] {
  const now = Math.max(...volumes);
  return volumes.map((volume) => (now < ZERO ? loudest : (volume * loudest) / now));
}

function sinkFindings(sink: Sink, isPair: boolean, users: User[], facts: Facts): Found[] {
  const ceiling = ceilingOf(sink, users, facts);
  const { volumeControl, volumeControlNotice } = roomOf(sink, facts)?.settings ?? {};
  // Its volume and mute are then the room's own, and are reported as that.
  const isRoomControl = volumeControl === "device" && !volumeControlNotice && !facts.downtime;
  const { name, volumes } = sink;
  const rooms = users.map(({ room }) => room);
  const kind = isPair ? "pair" : "output";
  const what = `The ${kind} of ${namesOf(rooms)}`;
  const loudest = Math.max(...volumes);
  const advice = (verb: string): string =>
    `That is the system's control for "${sink.description}", not Roomtone's. ${verb} there, or let Roomtone do it.`;
  const fade = (label: string, to: number[], unmute = false): Remedy => ({
    label,
    server: { kind: "fade-sink", sink: name, from: volumes, to, unmute },
  });
  const about = { subject: name, severity: "fault", rooms } as const;
  const found: Found[] = [];

  if (sink.muted && !isRoomControl) {
    const level = Math.min(loudest, ceiling);
    const label = `Unmute the ${kind}${level < loudest ? `, at ${percent(level)}` : ""}`;
    found.push({
      ...about,
      code: `${kind}-muted`,
      cause: `${what} is muted`,
      advice: advice("Unmute it"),
      remedy: fade(label, scaled(volumes, level), true),
    });
  }
  if (loudest < BARELY_AUDIBLE && !isRoomControl) {
    const level = Math.min(SAFE_OUTPUT_VOLUME, ceiling);
    const raise = fade(`Turn the ${kind} up to ${percent(level)}`, scaled(volumes, level));
    found.push({
      ...about,
      ...(loudest < ZERO
        ? { code: `${kind}-zero` }
        : { code: "output-quiet", severity: "warning" }),
      cause: `${what} is turned down to ${percent(loudest)}`,
      ...(level > loudest + ZERO
        ? { advice: advice("Turn it up"), remedy: raise }
        : { advice: "The room's settings hold it there. Raise the output's ceiling in them." }),
    });
  }
  if (loudest < ZERO) return found;
  for (const { room, channels } of users) {
    const dead = channels.filter((channel) => (volumes[channel] ?? 1) < ZERO);
    if (dead.length === 0) continue;
    const names = listOf(dead.map((channel) => channelLabel(sink.channels[channel] ?? "")));
    const level = Math.min(loudest, ceiling);
    const [is, it] = dead.length === 1 ? ["is", "it"] : ["are", "them"];
    found.push({
      code: "channel-zero",
      subject: `${name} ${room.id}`,
      severity: "fault",
      rooms: users.filter((user) => user.channels.some((c) => dead.includes(c))).map((u) => u.room),
      cause: `${names} of ${room.name}'s ${kind} ${is} turned down to 0%`,
      advice: advice("Set the balance"),
      remedy: fade(
        `Turn ${it} up to ${percent(level)}`,
        volumes.map((volume, channel) => (dead.includes(channel) ? level : volume)),
      ),
    });
  }
  return found;
}

/**
 * PulseAudio may have flat volumes: a stream's volume then includes its sink's, and raising it
 * above that would raise the whole output.
 */
function fullVolumeOn(sink: Sink, { state }: Facts): number[] {
  const flat = state.soundServer.kind === "pulseaudio";
  return sink.volumes.map((volume) => (flat ? Math.min(1, volume) : 1));
}

function streamFindings(input: SinkInput, sink: Sink, users: User[], full: number[]): Found[] {
  const { index, volumes, muted } = input;
  const fullAt = (channel: number): number =>
    full[sink.channels.indexOf(input.channels[channel] ?? "")] ?? Math.max(...full);
  const isLow = (volume: number, channel: number): boolean =>
    volume < fullAt(channel) - STREAM_TOLERANCE;
  const low = input.channels.filter((_, channel) => isLow(volumes[channel] ?? 1, channel));
  const lowered = users.filter(({ channels }) =>
    channels.some((channel) => low.includes(sink.channels[channel] ?? "")),
  );
  const rooms = (muted ? users : lowered).map(({ room }) => room);
  if (rooms.length === 0) return [];

  const lowest = Math.min(...volumes.filter(isLow));
  const to = volumes.map((volume, channel) => Math.max(volume, fullAt(channel)));
  const how = muted ? "muted" : `turned down to ${percent(lowest)}`;
  return [
    {
      code: muted ? "stream-muted" : "stream-turned-down",
      subject: sink.name,
      severity: muted || lowest < BARELY_AUDIBLE ? "fault" : "warning",
      rooms: users.map(({ room }) => room),
      cause: `Roomtone's sound for ${namesOf(rooms)} is ${how} in another mixer`,
      advice: "Leave Roomtone unmuted and at full volume there, and use the rooms' own sliders.",
      remedy: {
        label: muted ? "Unmute Roomtone" : "Turn Roomtone back up",
        server: { kind: "fade-stream", index, from: volumes, to, unmute: muted },
      },
    },
  ];
}

function silencedApps(facts: Facts, snapshot: ServerSnapshot): Found[] {
  return facts.state.groups.flatMap((group) => {
    const sink = snapshot.sinks.find(({ name }) => name === group.sink);
    const silenced = snapshot.sinkInputs.filter(
      (input) =>
        input.sink === sink?.index &&
        !input.corked &&
        (input.muted || (group.level > 0 && Math.max(...input.volumes) < ZERO)),
    );
    return silenced.map(({ index, muted, volumes, properties }): Found => {
      const app = properties["application.name"] ?? "An app";
      const zero = Math.max(...volumes) < ZERO;
      const full = sink ? Math.max(...fullVolumeOn(sink, facts)) : 1;
      const to = zero ? scaled(volumes, Math.min(full, SAFE_OUTPUT_VOLUME)) : volumes;
      return {
        code: "app-silenced",
        subject: String(index),
        severity: "warning",
        rooms: membersOf(facts, group),
        cause: `${app} plays to ${group.name}, but is ${muted ? "muted" : "turned down to 0%"}`,
        advice: "Check the app's own volume, and its slider in the system's mixer.",
        remedy: {
          label: muted ? `Unmute ${app}` : `Turn ${app} up`,
          server: { kind: "fade-stream", index, from: volumes, to, unmute: muted },
        },
      };
    });
  });
}

export function levelFindings(facts: Facts): Found[] {
  const { snapshot } = facts;
  if (!snapshot) return [];
  const stages = playable(facts).flatMap(({ room, output }) =>
    pathOf(output, snapshot).map((stage) => ({ ...stage, room })),
  );
  const found = snapshot.sinks.flatMap((sink) => {
    const users = stages.filter((stage) => stage.sink.name === sink.name);
    if (!users[0]) return [];
    const streams = snapshot.sinkInputs.filter(
      (input) => input.sink === sink.index && isOwnStream(input),
    );
    return [
      ...sinkFindings(sink, users[0].link !== null, users, facts),
      ...streams.flatMap((input) => streamFindings(input, sink, users, fullVolumeOn(sink, facts))),
    ];
  });
  return [...found, ...silencedApps(facts, snapshot)];
}
