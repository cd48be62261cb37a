// What the window and the tray remember from one run to the next.

import { join } from "node:path";
import * as z from "zod";
import { messageOf } from "../base/errors";
import { settingsFolder } from "../base/folders";
import { log } from "../base/log";
import { JsonStore } from "../settings/json-store";
import { FORMAT_VERSION } from "../settings/schema";

const schema = z.object({
  version: z.literal(FORMAT_VERSION).catch(FORMAT_VERSION),
  width: z.int().positive().catch(1040),
  height: z.int().positive().catch(700),
  maximized: z.boolean().catch(false),
  /** The ids of the rooms that "Mute all" of an earlier release has muted. */
  mutedByTray: z.array(z.string()).catch(() => []),
});

export type DesktopStore = Pick<JsonStore<z.infer<typeof schema>>, "data" | "save" | "flush">;

/** The demo remembers only while it runs. So does an app whose file is broken. */
export async function openDesktopStore(demo: boolean): Promise<DesktopStore> {
  const fleeting = { data: schema.parse({}), save: () => {}, flush: () => Promise.resolve() };
  if (demo) return fleeting;
  const path = join(settingsFolder(process.env), "desktop.json");
  return JsonStore.open(path, schema, () => {}).catch((error: unknown) => {
    log(messageOf(error));
    return fleeting;
  });
}
