import type { Pointer } from "../pulse/structs";
import { libasound, type Out } from "./library";

const INTEGER = 0;
const REAL = 2;
const STRING = 3;
const COMPOUND = 1024;

export type ConfigNode = string | number | { [key: string]: ConfigNode };

function copy(node: Pointer): ConfigNode | null {
  const alsa = libasound();
  const text: Out<string> = [null];
  const type = alsa.snd_config_get_type(node);
  const number: Out<number> = [null];
  if (type === INTEGER || type === REAL) alsa.snd_config_get_ireal(node, number);
  if (type === STRING) alsa.snd_config_get_string(node, text);
  if (type !== COMPOUND) return text[0] ?? number[0];
  const entries: [string, ConfigNode][] = [];
  const end = alsa.snd_config_iterator_end(node);
  let at = alsa.snd_config_iterator_first(node);
  for (; at !== end; at = alsa.snd_config_iterator_next(at)) {
    const child = alsa.snd_config_iterator_entry(at);
    alsa.snd_config_get_id(child, text);
    const value = copy(child);
    if (text[0] !== null && value !== null) entries.push([text[0], value]);
  }
  return Object.fromEntries(entries);
}

/** ALSA's config files as they are now. The copy that streams use, in another thread, is left alone. */
export class AlsaConfig {
  readonly pointer: Pointer;

  constructor() {
    const alsa = libasound();
    const top: Out<Pointer> = [null];
    const update: Out<Pointer> = [null];
    alsa.snd_config_update_r(top, update, null);
    if (update[0]) alsa.snd_config_update_free(update[0]);
    this.pointer = top[0] as Pointer;
  }

  /** The definitions in a section such as "pcm", by name. */
  section(name: string): Record<string, ConfigNode> {
    const found: Out<Pointer> = [null];
    libasound().snd_config_search(this.pointer, name, found);
    const node = found[0] && copy(found[0]);
    return typeof node === "object" && node ? node : {};
  }

  close(): void {
    libasound().snd_config_delete(this.pointer);
  }
}
