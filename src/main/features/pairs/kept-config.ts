// The pairs that the sound server makes by itself, from the user's own config.

import type { FileEdit } from "../../../shared/sound-settings";
import { messageOf } from "../../base/errors";
import type { ModuleSpec } from "../../outputs/load-sink";
import type { Dialect } from "../../outputs/module-arguments";
import type { StoredCard } from "../../settings/cards";
import { planDropIn, type DropIn } from "../sound-config/drop-in";
import { planPulseBlock } from "../sound-config/pulse-script";
import { planCardWait } from "./card-wait";
import { modulesOf } from "./modules";

/**
 * Read by pipewire-pulse, so that a kept pair is a module that can be unloaded like any other. It
 * comes first, since 0.3.65 runs no further drop-in after one that ends by loading a null sink.
 */
const DROP_IN: DropIn = { program: "pipewire-pulse", name: "00-roomtone-pairs.conf" };

export interface Kept {
  sinks: ReadonlySet<string>;
  /** Why the config could not be read. */
  problem: string | null;
}

export function keptModules(
  cards: readonly StoredCard[],
  sinks: ReadonlySet<string>,
  server: { dialect: Dialect; owner: string },
): ModuleSpec[] {
  return cards.flatMap((card) =>
    card.pairs
      .filter(({ sink }) => sinks.has(sink))
      .map((pair) => modulesOf(pair, { ...server, cardId: card.id, master: card.sink }))
      .flatMap(({ guard, remap }) => (guard ? [guard, remap] : [remap])),
  );
}

/** Plans the files by which the sound server makes these pairs, or with none their removal. */
export async function planKept(
  env: NodeJS.ProcessEnv,
  cards: readonly StoredCard[],
  sinks: ReadonlySet<string>,
  server: { dialect: Dialect; owner: string },
): Promise<FileEdit[]> {
  const loading = await planModules(env, server.dialect, keptModules(cards, sinks, server));
  if (server.dialect !== "pulseaudio") return [loading];
  const withKept = cards.filter(({ pairs }) => pairs.some(({ sink }) => sinks.has(sink)));
  return [loading, await planCardWait(env, withKept)];
}

function planModules(
  env: NodeJS.ProcessEnv,
  dialect: Dialect,
  modules: readonly ModuleSpec[],
): Promise<FileEdit> {
  const lines = modules.map(({ name, argument }) => `${name} ${argument}`);
  if (dialect === "pulseaudio") {
    const commands = lines.map((line) => `load-module ${line}`);
    return planPulseBlock(env, commands);
  }
  const commands = lines.map((args) => ({ cmd: "load-module", args, flags: ["nofail"] }));
  return planDropIn(env, DROP_IN, commands.length > 0 ? { "pulse.cmd": commands } : null);
}

function sinksIn(text: string | null): string[] {
  const lines = (text ?? "").matchAll(/^[^#\n]*?module-remap-sink sink_name=([\w.-]+)/gm);
  return Array.from(lines, ([, sink = ""]) => sink);
}

/** Never rejects. */
export async function readKept(env: NodeJS.ProcessEnv, dialect: Dialect): Promise<Kept> {
  try {
    const { before, after } = await planModules(env, dialect, []);
    const outside = sinksIn(after);
    const inside = sinksIn(before).filter((sink) => !outside.includes(sink));
    return { sinks: new Set(inside), problem: null };
  } catch (error) {
    return { sinks: new Set(), problem: messageOf(error) };
  }
}
