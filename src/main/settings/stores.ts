import { join } from "node:path";
import type { Credentials } from "../sendspin/contract";
import { JsonStore } from "./json-store";
import { keysSchema, settingsSchema, type Settings } from "./schema";

export interface Stores {
  settings: JsonStore<Settings>;
  /** Apart from the settings, so that those can be shown to anyone. */
  keys: JsonStore<{ rooms: Record<string, Credentials> }>;
}

export async function openStores(folder: string, onProblem: () => void): Promise<Stores> {
  return {
    settings: await JsonStore.open(join(folder, "settings.json"), settingsSchema, onProblem),
    keys: await JsonStore.open(join(folder, "keys.json"), keysSchema, onProblem),
  };
}
