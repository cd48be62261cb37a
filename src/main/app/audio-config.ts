import type { AudioConfig } from "../audio/contract/messages";
import type { GroupSinkConfig } from "../audio/contract/playback";
import type { SinkTarget } from "../features/groups/sink-targets";
import { volumeOf } from "../features/rooms/loudness";
import type { Parts } from "./parts";

function groupSinkConfig(parts: Parts, target: SinkTarget): GroupSinkConfig[] {
  const { rooms, groupSinks, server, feedingGroups } = parts;
  const sink = groupSinks.sinkOf(target);
  if (!sink) return [];
  const members = target.rooms.filter((room) => {
    const output = rooms.outputOf(room);
    return output && !feedingGroups.has(output.route.device.name);
  });
  return [
    {
      groupId: target.id,
      sinkIndex: sink.index,
      monitor: sink.monitor,
      sampleRate: sink.sampleRate,
      perApp: server.state().kind === "pulseaudio",
      roomIds: members.map((room) => room.id),
    },
  ];
}

export function audioConfigOf(parts: Parts): AudioConfig {
  const { server, rooms, groupSinks, gains } = parts;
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
        gain: gains.appliedTo(room, "server"),
        groupGain: gains.appliedTo(room, "computer"),
        delayMs: room.delayMs,
        keepAwakeMs: room.keepAwakeSeconds * 1000,
        clicking: roomSettings.clickTrack.playsIn(room.id),
      })),
      groups: groupSinks.targets().flatMap((target) => groupSinkConfig(parts, target)),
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
