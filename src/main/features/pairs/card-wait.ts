// PulseAudio reads default.pa once. At the boot of a user who lingers, that is before USB cards have
// appeared, and their kept pairs would be missing. So its unit is told to wait for them.

import { join } from "node:path";
import type { FileEdit } from "../../../shared/sound-settings";
import type { StoredCard } from "../../settings/cards";
import { readExact } from "../sound-config/disk";
import { configHome } from "../sound-config/folders";

const WAIT_SECONDS = 10;
/** Later than this after the boot, a card that is not there is unplugged. */
const BOOT_SECONDS = 60;

/** The link that udev makes once the card is ready. Null for a sink with no card behind it. */
function linkOf({ profile }: StoredCard): string | null {
  const { serial = "", port = "" } = profile?.device ?? {};
  // The name goes into a shell command, so anything but these characters is a wildcard.
  const pattern = (text: string): string => text.replace(/[^\w.:+-]/g, "*");
  if (serial) return `/dev/snd/by-id/*${pattern(serial)}*`;
  return port ? `/dev/snd/by-path/${pattern(port)}` : null;
}

/** Plans the drop-in that waits for these cards, or with none its removal. */
export async function planCardWait(
  env: NodeJS.ProcessEnv,
  cards: readonly StoredCard[],
): Promise<FileEdit> {
  const path = join(configHome(env), "systemd/user/pulseaudio.service.d/roomtone-pairs.conf");
  const links = cards.flatMap((card) => linkOf(card) ?? []);
  const script = [
    `[ $$(cut -d. -f1 /proc/uptime) -gt ${BOOT_SECONDS} ] && exit`,
    `until ls ${links.join(" ")} >/dev/null 2>&1; do sleep 0.2; done`,
    "udevadm settle",
  ];
  const lines = [
    "# Written by Roomtone. Just after a boot, PulseAudio waits for the cards that have kept pairs.",
    "[Service]",
    `ExecStartPre=-timeout ${WAIT_SECONDS} sh -c '${script.join("; ")}'`,
  ];
  return {
    path,
    before: await readExact(path),
    after: links.length > 0 ? `${lines.join("\n")}\n` : null,
  };
}
