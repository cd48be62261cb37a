// The modules that make a pair. The running server and its config are given the same ones.
//
// On PipeWire a remap sink whose master goes falls back to the default output, and takes no
// property that would stop it. So its master is a guard: a hidden combine sink, which never goes,
// and which has a stream to the card only while the card is there.

import { shortChannelLabel } from "../../../shared/pairs";
import { digest } from "../../base/digest";
import { channelKey, isBeyondPulse } from "../../outputs/channels";
import type { ModuleSpec } from "../../outputs/load-sink";
import {
  formatModuleArguments,
  type Dialect,
  type ModuleValues,
} from "../../outputs/module-arguments";
import { PAIR_SINK_PREFIX } from "../../outputs/sink-names";
import type { StoredPair } from "../../settings/cards";

/** Properties of a pair's sink, by which a later run knows it. */
export const OWNER = "roomtone.pair.owner";
export const CARD = "roomtone.pair.card";
export const CHANNELS = "roomtone.pair.channels";

export interface PairModules {
  /** Loaded first, and unloaded last. */
  guard: ModuleSpec | null;
  remap: ModuleSpec;
}

export interface Placement {
  dialect: Dialect;
  /** Tells this installation's pairs from those of another on the same sound server. */
  owner: string;
  cardId: string;
  master: string;
}

/** Holds nothing of the room's name, so that apps still find the sink after a rename. */
export function pairSinkName(owner: string, cardId: string, channels: readonly string[]): string {
  const labels = channelKey(channels).split(",").map(shortChannelLabel);
  return `${PAIR_SINK_PREFIX}${labels.join("_").toLowerCase()}_${digest(owner + cardId)}`;
}

export function guardName(sink: string): string {
  return `${sink}.guard`;
}

export function modulesOf(pair: StoredPair, placement: Placement): PairModules {
  const { dialect, owner, cardId, master } = placement;
  const spec = (name: string, values: ModuleValues): ModuleSpec => ({
    name,
    argument: formatModuleArguments(values, dialect, name),
  });
  const guarded = dialect !== "pulseaudio";
  const channels = String(pair.channels.length);
  const ownMap = pair.channels.length === 1 ? "mono" : "front-left,front-right";
  // A channel map cannot name these, but the guard's own property can. WirePlumber links ordinary
  // channels to AUX ones in their order.
  const beyond = pair.channels.some(isBeyondPulse);
  const masterMap = beyond ? ownMap : pair.channels.join(",");
  return {
    guard: guarded
      ? spec("module-combine-sink", {
          sink_name: guardName(pair.sink),
          slaves: master,
          channels,
          channel_map: masterMap,
          remix: "false",
          sink_properties: {
            "media.class": "Audio/Sink/Internal",
            ...(beyond && { "audio.position": pair.channels.map(shortChannelLabel).join(",") }),
          },
        })
      : null,
    remap: spec("module-remap-sink", {
      sink_name: pair.sink,
      master: guarded ? guardName(pair.sink) : master,
      channels,
      channel_map: ownMap,
      master_channel_map: masterMap,
      remix: "no",
      sink_properties: {
        "device.description": pair.name,
        [OWNER]: owner,
        [CARD]: cardId,
        [CHANNELS]: pair.channels.join(","),
      },
    }),
  };
}
