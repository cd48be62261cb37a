import { fullDelayMs } from "../../shared/fields";
import type { AudioConfig } from "../audio/contract/messages";
import {
  APP_THRESHOLDS,
  STEREO,
  type LiveConfig,
  type RoomPlaybackConfig,
} from "../audio/contract/playback";
import type { SinkTarget } from "../features/groups/sink-targets";
import type { Member } from "../features/groups/groups";
import { isSent } from "../features/line-in/offers";
import { volumeOf } from "../features/rooms/loudness";
import type { Parts } from "./parts";

function groupConfig(parts: Parts, target: SinkTarget): LiveConfig[] {
  const { rooms, groupSinks, server, feedingGroups, features, bridges } = parts;
  const sink = groupSinks.sinkOf(target);
  if (!sink) return [];
  const isPlayedHere = !isSent({ settings: parts.stores.settings.data, bridges }, target.id);
  const members = target.rooms.filter((room) => {
    const output = rooms.outputOf(room);
    return output && !feedingGroups.has(output.route.device.name);
  });
  return [
    {
      id: target.id,
      kind: "group",
      name: target.name,
      track: target.speakers.length > 0 ? features.mixer.trackOn(sink) : null,
      index: sink.index,
      device: sink.monitor,
      sampleRate: sink.sampleRate,
      channels: STEREO,
      perApp: server.state().kind === "pulseaudio",
      thresholds: APP_THRESHOLDS,
      isChosen: features.speakers.chosenGroupId === target.id,
      roomIds: isPlayedHere ? members.map(({ id }) => id) : [],
      speakerIds: isPlayedHere ? target.speakers.map(({ id }) => id) : [],
    },
  ];
}

function tuningOf(
  { features: { eq, calibration } }: Parts,
  member: Member,
): Pick<RoomPlaybackConfig, "eq" | "probe"> {
  return {
    eq: eq.configFor(member, calibration.bypassesEqOf(member)),
    probe: calibration.probeFor(member),
  };
}

export function audioConfigOf(parts: Parts): AudioConfig {
  const { server, rooms, groupSinks, gains } = parts;
  const { announcements, roomSettings, speakers, lineIns, offers, trust, correction } =
    parts.features;
  const { players } = rooms;
  return {
    playback: {
      soundServer: server.snapshot && { address: server.address, session: server.session },
      portAudio: parts.backend.portAudio,
      policy: correction.state().correction,
      rooms: players.map((room) => ({
        id: room.id,
        route: rooms.outputOf(room)?.route ?? null,
        gain: gains.appliedTo(room, "server"),
        groupGain: gains.appliedTo(room, "computer"),
        announcement: announcements.configFor(room),
        delayMs: fullDelayMs(room),
        ...tuningOf(parts, room),
        silentUntilUs: parts.features.amplifiers.silentUntilUs(room.id),
        keepAwakeMs: room.keepAwakeSeconds * 1000,
        clicking: roomSettings.clickTrack.playsIn(room.id),
      })),
      live: [
        ...groupSinks.targets().flatMap((target) => groupConfig(parts, target)),
        ...lineIns.config(),
        ...offers.recorded(),
      ],
      offers: offers.config(),
    },
    trust: trust.config(),
    server: speakers.config((speaker) => ({
      ...announcements.levelsFor(speaker),
      ...tuningOf(parts, speaker),
    })),
    bridges: [
      ...players.map((room) => ({
        roomId: room.id,
        name: room.name,
        model: room.output.description,
        outputFormat: room.output.format,
        volume: volumeOf(room),
        muted: room.muted,
        delayMs: room.delayMs,
        fixedVolume: room.volumeControl === "fixed",
        credentials: rooms.credentialsOf(room),
      })),
      ...offers.bridges(),
    ],
  };
}
