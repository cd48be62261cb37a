// Which of the PCMs in ALSA's config are places to play, and not other names for one.

import type { ConfigNode } from "../../../native/alsa/config";

/** What ALSA and its plug-ins define. Each is a card again, or follows whichever is the default. */
const STOCK = new Set(
  `default sysdefault cards null front rear center_lfe side iec958 spdif hdmi dmix dsnoop modem
  phoneline surround21 surround40 surround41 surround50 surround51 surround71 lavrate samplerate
  speexrate speex upmix vdownmix a52 usbstream jack oss pulse pipewire bluealsa`.split(/\s+/),
);

export interface UserPcm {
  name: string;
  description: string;
  /** If its definition tells. */
  channelCount?: number | undefined;
  objection?: string | null;
  /** A name that it passes its sound on to, and that nothing defines: most likely a typing error. */
  undefinedSlave?: string | undefined;
}

function fieldOf(node: ConfigNode | undefined, key: string): ConfigNode | undefined {
  return typeof node === "object" ? node[key] : undefined;
}

/** The names of the PCMs that a definition passes its sound on to. */
function slavesOf(node: ConfigNode, shared: Record<string, ConfigNode>): string[] {
  if (typeof node === "number") return [];
  if (typeof node === "string") return [node.replace(/^plug:/, "")];
  return Object.entries(node).flatMap(([key, value]) => {
    if (typeof value === "object" || key === "pcm") return slavesOf(value, shared);
    const slave = key === "slave" && shared[value];
    return slave ? slavesOf(slave, {}) : [];
  });
}

/** Most plug-ins take any number, and mix it to what they were meant for. */
function channelCountOf(node: ConfigNode, shared: Record<string, ConfigNode>): number | undefined {
  const table = fieldOf(node, "ttable");
  const inputs = typeof table === "object" ? Object.keys(table).map(Number) : [];
  if (table) return inputs.every(Number.isInteger) ? Math.max(0, ...inputs) + 1 : undefined;
  const slave = fieldOf(node, "slave");
  const channels = fieldOf(typeof slave === "string" ? shared[slave] : slave, "channels");
  return fieldOf(node, "type") === "plug" && typeof channels === "number" ? channels : undefined;
}

/** Why a PCM of the user's is no place to play, or null if it is one. */
function objectionTo(name: string, node: ConfigNode, slaves: Set<string>): string | null {
  if (fieldOf(node, "@args")) return "It takes arguments";
  if (slaves.has(name)) return "Another PCM leads to it, and is the room in its place";
  return typeof node === "string" && STOCK.has(node) ? `It is another name for ${node}` : null;
}

/** Of a chain such as plug, softvol and dmix, only the end that programs play to has no objection. */
export function userPcms(
  pcms: Record<string, ConfigNode>,
  sharedSlaves: Record<string, ConfigNode>,
): UserPcm[] {
  const own = Object.entries(pcms).filter(([name]) => !STOCK.has(name));
  const slaves = new Set(
    own.flatMap(([, node]) => (fieldOf(node, "@args") ? [] : slavesOf(node, sharedSlaves))),
  );
  return own.map(([name, node]) => {
    const hint = fieldOf(fieldOf(node, "hint"), "description");
    const undefinedSlave = slavesOf(node, sharedSlaves).find(
      (slave) => /^\w+$/.test(slave) && !(slave in pcms),
    );
    return {
      name,
      description: typeof hint === "string" ? hint : name,
      channelCount: channelCountOf(node, sharedSlaves),
      objection: objectionTo(name, node, slaves),
      undefinedSlave,
    };
  });
}
