import type { AudioConfig } from "../audio/contract/messages";
import type { GroupSinkConfig } from "../audio/contract/playback";
import { volumeOf } from "../features/rooms/loudness";
import type { StoredGroup } from "../settings/schema";
import type { Parts } from "./parts";

function groupSinkConfig(parts: Parts, group: StoredGroup): GroupSinkConfig[] {
  const { rooms, groupSinks, server, feedingGroups } = parts;
  const sink = groupSinks.sinkOf(group);
  if (!sink) return [];
  const members = rooms.all.filter((room) => {
    const output = rooms.outputOf(room);
    const playable = output && !feedingGroups.has(output.route.device.name);
    return playable && group.members.some((member) => member.room === room.id);
  });
  return [
    {
      groupId: group.id,
      sinkIndex: sink.index,
      monitor: sink.monitor,
      sampleRate: sink.sampleRate,
      perApp: server.state().kind === "pulseaudio",
      roomIds: members.map((room) => room.id),
    },
  ];
}

export function audioConfigOf(parts: Parts): AudioConfig {
  const { server, rooms, groups } = parts;
  const { roomSettings, trust, correction } = parts.features;
  const { players } = rooms;
  return {
    playback: {
      soundServer: server.snapshot && { address: server.address, session: server.session },
      portAudio: parts.backend.portAudio,
      policy: correction.state().correction,
      rooms: players.map((room) => ({
        id: room.id,
        route: rooms.outputOf(room)?.route ?? null,
        gain: roomSettings.deviceVolumes.gainFor(room),
        delayMs: room.delayMs,
        keepAwakeMs: room.keepAwakeSeconds * 1000,
        clicking: roomSettings.clickTrack.playsIn(room.id),
      })),
      groups: groups.saved.flatMap((group) => groupSinkConfig(parts, group)),
    },
    trust: trust.config(),
    bridges: players.map((room) => ({
      roomId: room.id,
      name: room.name,
      outputFormat: room.output.format,
      volume: volumeOf(room),
      muted: room.muted,
      delayMs: room.delayMs,
      fixedVolume: room.volumeControl === "fixed",
      credentials: rooms.credentialsOf(room),
    })),
  };
}
