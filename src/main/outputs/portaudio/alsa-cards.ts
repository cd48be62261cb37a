// The playback devices of the kernel's sound cards. Looking opens none, so it sees busy ones too.

import { accessSync, constants, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { orElse } from "../../base/errors";
import { cardIdentity, type Identity } from "../identity";

export interface CardDevice {
  card: number;
  device: number;
  /** By the card's id: its number depends on the order of plugging. */
  pcm: string;
  /** Differs after each plugging. */
  node: number;
  identity: Identity;
  /** This user may not open it. ALSA itself then says that there is no such device. */
  isForbidden: boolean;
}

function textOf(folder: string, name: string): string {
  return orElse(() => readFileSync(join(folder, name), "utf8").trim(), "");
}

/** Not by the card's id where there is a port: two identical cards trade theirs. */
function identityOf(folder: string, id: string, device: number): Identity {
  const path = orElse(() => realpathSync(join(folder, "device")), "");
  const usb = dirname(path);
  const model = path && ["idVendor", "idProduct"].map((name) => textOf(usb, name)).join("");
  const serial = model && `${model} ${textOf(usb, "serial")}`.trim();
  // USB buses are numbered in the order in which their controllers come up.
  const port = path.replace(/^.*?\/devices\//, "").replace(/\/usb\d+\/(.*\/)?\d+-/, "/usb/");
  const ids = ["vendor", "device"].map((name) => (path ? textOf(path, name) : "")).join("");
  const place = { model: serial || ids, port: port || id, connector: String(device), pcm: "" };
  return cardIdentity("alsa card", serial, place, device);
}

function mayOpen(node: string): boolean {
  return orElse(() => (accessSync(node, constants.R_OK | constants.W_OK), true), false);
}

export function listCardDevices(root = "/"): CardDevice[] {
  const nodes = join(root, "dev/snd");
  return orElse(() => readdirSync(nodes), [])
    .sort()
    .flatMap((name) => {
      const match = /^pcmC(\d+)D(\d+)p$/.exec(name);
      const node = match && statSync(join(nodes, name), { throwIfNoEntry: false })?.ino;
      if (!match || !node) return [];
      const [card, device] = [Number(match[1]), Number(match[2])];
      const folder = join(root, `sys/class/sound/card${card}`);
      const id = textOf(folder, "id") || String(card);
      const pcm = `hw:CARD=${id},DEV=${device}`;
      const identity = identityOf(folder, id, device);
      return [{ card, device, pcm, node, identity, isForbidden: !mayOpen(join(nodes, name)) }];
    });
}
