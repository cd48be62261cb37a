// The "USBRelay" boards, through Linux's hidraw.

import { readFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { orElse, UserError } from "../../base/errors";
import { Devices, whyUnusable, type Device } from "./devices";
import type { Switch, SwitchContext } from "./switch";

/** HIDIOCSFEATURE, for a report of nine bytes. */
const SET_FEATURE = 0xc009_4806;

/** Null for another device. Many have the same USB id, so the name counts too. */
export function relayCountOf(path: string): number | null {
  const folder = new Devices("hidraw").folderOf(path);
  const facts = folder ? orElse(() => readFileSync(join(folder, "device/uevent"), "utf8"), "") : "";
  const [, count] = /^HID_NAME=.*USBRelay(\d+)$/m.exec(facts) ?? [];
  return count !== undefined && facts.includes(":000016C0:000005DF") ? Number(count) : null;
}

export function requireRelay(path: string, relay: number): void {
  const count = relayCountOf(path);
  if (count === null) throw new UserError(`${path} is not a USB relay board`);
  if (relay > count)
    throw new UserError(`The board at ${path} has no relay ${relay}, only ${count}`);
}

export function hidRelay(relay: number, find: () => Device, { ioctl }: SwitchContext): Switch {
  return {
    find: () => find().instance,
    async set(isOn) {
      const { path } = find();
      requireRelay(path, relay);
      try {
        const board = await open(path, "r+");
        const report = Buffer.from([0, isOn ? 0xff : 0xfd, relay, 0, 0, 0, 0, 0, 0]);
        await ioctl(board.fd, SET_FEATURE, report).finally(() => board.close());
      } catch (error) {
        throw whyUnusable(error, path, "hidraw");
      }
    },
  };
}
