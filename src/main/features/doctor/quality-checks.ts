// What spoils sound without silencing it.

import type { ServerSnapshot } from "../../../native/pulse/introspect";
import type { SoundSettingKey } from "../../../shared/sound-settings";
import type { RoomState } from "../../../shared/state";
import { kiloHertz } from "../../../shared/words";
import { hasChannels } from "../../outputs/channels";
import type { Output } from "../../outputs/output";
import { pairLinkOf } from "../../outputs/pair-link";
import { playable, type Facts, type Found } from "./facts";

function effective({ config }: Facts, key: SoundSettingKey): string[] {
  const setting = config?.settings.find((candidate) => candidate.key === key);
  return setting?.effective.flatMap(({ text }) => text.split(", ")) ?? [];
}

function remixes({ sink }: Output, snapshot: ServerSnapshot): boolean {
  const link = pairLinkOf(sink, snapshot);
  if (!link || link === "pending" || !link.remixes) return false;
  const { channels = [] } = snapshot.sinks.find(({ name }) => name === link.master) ?? {};
  return channels.length > sink.channels.length && hasChannels(channels, link.masterChannels);
}

function remixFinding(facts: Facts, room: RoomState, { link }: Output): Found {
  const upmix = effective(facts, "upmix");
  const harmless = upmix.length > 0 && upmix.every((text) => text === "Off");
  return {
    code: "pair-remixes",
    subject: room.id,
    severity: harmless ? "note" : "warning",
    rooms: [room],
    cause: `${room.name}'s pair remixes, so what other apps play to it can reach other rooms`,
    advice: `${link ? "Roomtone's own sound bypasses the pair, and is not affected" : "So does Roomtone's own sound"}. Add remix=no to the pair's module-remap-sink line, or stream.dont-remix = true to its loopback's playback.props.`,
  };
}

function rateFindings(facts: Facts, room: RoomState, { route }: Output): Found[] {
  const { state, snapshot } = facts;
  const outputRate = kiloHertz(route.device.sampleRate);
  const note = (subject: string, cause: string, advice: string): Found => {
    const about = { subject: `${room.id} ${subject}`, rooms: [room] };
    return { ...about, code: "rate-mismatch", severity: "note", cause, advice };
  };
  const found: Found[] = [];

  const group = state.groups.find(
    ({ kind, name }) => kind === "saved" && name === room.source?.name,
  );
  const sourceRate =
    room.source?.kind === "group"
      ? snapshot?.sinks.find(({ name }) => name === group?.sink)?.sampleRate
      : room.streamFormat?.sampleRate;
  if (sourceRate !== undefined && sourceRate !== route.device.sampleRate) {
    const cause = `${room.name} gets sound at ${kiloHertz(sourceRate)}, and its output runs at ${outputRate}`;
    found.push(note("source", cause, "Roomtone resamples it, which takes a little more work."));
  }
  const [clockRate] = effective(facts, "clockRate");
  if (clockRate && ![clockRate, ...effective(facts, "allowedRates")].includes(outputRate)) {
    const cause = `${room.name}'s output runs at ${outputRate}, and PipeWire is set to ${clockRate}`;
    const advice = `PipeWire resamples its sound. To avoid that, add ${outputRate} to the allowed rates in the sound server settings.`;
    found.push(note("graph", cause, advice));
  }
  return found;
}

export function qualityFindings(facts: Facts): Found[] {
  const { snapshot } = facts;
  if (!snapshot) return [];
  return playable(facts).flatMap(({ room, output }) => [
    ...(remixes(output, snapshot) ? [remixFinding(facts, room, output)] : []),
    ...rateFindings(facts, room, output),
  ]);
}
