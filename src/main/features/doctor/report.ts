// Names each field of the bug report, so that nothing gets into it by being added elsewhere.

import { release } from "node:os";
import { version } from "../../../../package.json";
import type { ServerSnapshot, Sink } from "../../../native/pulse/introspect";
import type { Diagnosis, DoctorReport, ReportedOutput, ReportedRoom } from "../../../shared/doctor";
import type { RoomState } from "../../../shared/state";
import { pairLinkOf } from "../../outputs/pair-link";
import type { Facts } from "./facts";
import { usableProfiles } from "./profiles";

function reportedOutput(sink: Sink, snapshot: ServerSnapshot): ReportedOutput {
  const { name, description, sampleFormat, sampleRate, channels, muted, running } = sink;
  const link = pairLinkOf(sink, snapshot);
  return {
    sink: name,
    description,
    sampleFormat,
    sampleRate,
    channels,
    volumes: sink.volumes.map((volume) => Math.round(volume * 100)),
    muted,
    running,
    isDefault: name === snapshot.defaultSink,
    port: sink.activePort,
    profile: snapshot.cards.find(({ index }) => index === sink.card)?.activeProfile ?? null,
    pair: link === "pending" ? null : link,
  };
}

function reportedRoom(room: RoomState): ReportedRoom {
  const { id, name, sink, present, volume, muted, delayMs, activity } = room;
  const { outputFormat, streamFormat } = room;
  return { id, name, sink, present, volume, muted, delayMs, activity, outputFormat, streamFormat };
}

export function reportOf(facts: Facts, diagnosis: Diagnosis): DoctorReport {
  const { state, snapshot, config, downtime } = facts;
  const { port, mdns, serverUrl } = state.network;
  return {
    ...diagnosis,
    running: downtime === null,
    versions: {
      roomtone: version,
      node: process.versions.node,
      electron: process.versions.electron ?? null,
      system: `${process.platform} ${release()} ${process.arch}`,
      wirePlumber: config?.wirePlumber ?? null,
    },
    soundServer: state.soundServer,
    network: { mode: serverUrl === null ? "listen" : "dial", port, mdns },
    rooms: [...state.rooms, ...state.offRooms].map(reportedRoom),
    groups: state.groups.map(({ id, name, kind, sink, level, muted, members }) => {
      return { id, name, kind, sink, level, muted, members };
    }),
    outputs: snapshot?.sinks.map((sink) => reportedOutput(sink, snapshot)) ?? [],
    cards: (snapshot?.cards ?? []).map((card) => ({
      name: card.name,
      profile: card.activeProfile,
      profiles: usableProfiles(card).map(({ name }) => name),
    })),
  };
}
