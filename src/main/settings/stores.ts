import { join } from "node:path";
import { messageOf } from "../base/errors";
import type { Credentials } from "../sendspin/contract";
import { parseServerAddress } from "../sendspin/wire/address";
import { JsonStore } from "./json-store";
import { keysSchema, settingsSchema, type ServerKeys, type Settings } from "./schema";

export interface Stores {
  settings: JsonStore<Settings>;
  /** Apart from the settings, so that those can be shown to anyone. */
  keys: JsonStore<{
    rooms: Record<string, Credentials>;
    server?: ServerKeys | undefined;
    mqttPassword?: string | undefined;
  }>;
}

const usableSettings = settingsSchema.superRefine(({ server }, context) => {
  try {
    if (server !== null) parseServerAddress(server);
  } catch (error) {
    context.addIssue({ code: "custom", path: ["server"], message: messageOf(error) });
  }
});

/** Changes no file. */
export async function openStores(folder: string, onNotice: () => void): Promise<Stores> {
  return {
    settings: await JsonStore.open(join(folder, "settings.json"), usableSettings, onNotice),
    keys: await JsonStore.open(join(folder, "keys.json"), keysSchema, onNotice),
  };
}

export function noticesOf({ settings, keys }: Stores): string[] {
  return [...settings.notices, ...keys.notices];
}
