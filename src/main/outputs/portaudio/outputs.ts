// From PortAudio's devices, and the pairs that are stored for them, to outputs.

import type { Sink } from "../../../native/pulse/introspect";
import type { StoredPair } from "../../settings/cards";
import { outputIdOf, type Settings } from "../../settings/schema";
import { channelKey, hasChannels } from "../channels";
import { partOf } from "../identity";
import { matchWholes } from "../matching";
import type { Output } from "../output";
import { PAIR_SINK_PREFIX } from "../sink-names";
import { stereoTaps, throughPair } from "../taps";
import { channelNames, type DirectDevice } from "./device";

/** Begins the sink name of a device. A sound server's names have no colon. */
const PREFIX = "portaudio:";

/** As the rest of the app knows outputs: a sink at full volume, with nothing to set. */
function sinkOf(name: string, description: string, channels: string[], device: DirectDevice): Sink {
  return {
    index: 0,
    name,
    description,
    sampleFormat: device.encoding,
    sampleRate: device.sampleRate,
    channels,
    volumes: channels.map(() => 1),
    muted: false,
    running: false,
    monitor: "",
    module: null,
    card: null,
    ports: [],
    activePort: null,
    properties: {},
  };
}

function pairOn(master: Output, pair: StoredPair, device: DirectDevice): Output {
  const sink = sinkOf(pair.sink, pair.name, channelNames(pair.channels.length), device);
  const link = { master: master.sink.name, masterChannels: pair.channels, splits: true };
  return {
    ...master,
    sink,
    names: [pair.name],
    identity: partOf(master.identity, channelKey(pair.channels)),
    format: { ...master.format, channels: pair.channels.length },
    route: {
      ...master.route,
      taps: throughPair(stereoTaps(sink), sink, pair.channels, master.sink),
    },
    link,
    hasPairs: false,
  };
}

export function directOutputs(
  devices: DirectDevice[],
  { rooms, cards }: Pick<Settings, "rooms" | "cards">,
): Output[] {
  const matches = matchWholes(
    devices.map(({ identity }) => identity),
    rooms,
  );
  return devices.flatMap((device, index) => {
    const { name, sampleRate, channels, encoding, bitDepth } = device;
    const room = matches[index]?.room;
    const stored = cards.known.find(({ id }) => room && id === outputIdOf(room))?.pairs ?? [];
    const pairs = stored.filter((pair) => hasChannels(channels, pair.channels));
    const sink = sinkOf(PREFIX + name, device.description, channels, device);
    const key = [device.key, sampleRate, encoding, ...channels].join(" ");
    const master: Output = {
      sink,
      identity: device.identity,
      format: { sampleRate, bitDepth, channels: channels.length },
      route: {
        device: { key, name, sampleRate, channels, quantized: false, encoding },
        taps: stereoTaps(sink),
      },
      link: null,
      names: [device.description],
      jackEmpty: false,
      isVirtual: false,
      dropped: "none",
      hasPairs: pairs.length > 0 || device.isCovered,
    };
    return [master, ...pairs.map((pair) => pairOn(master, pair, device))];
  });
}

/** Whether Roomtone has ever had a sound server with these settings. Either back end has pairs. */
export function knowsSoundServer({ rooms }: Pick<Settings, "rooms">): boolean {
  return rooms.some(
    ({ output }) => ![PREFIX, PAIR_SINK_PREFIX].some((own) => output.sink.startsWith(own)),
  );
}
