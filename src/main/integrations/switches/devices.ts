// Finds a board's device. /dev/ttyUSB0 is whichever adapter came first, and relay boards have the chip
// of many a Zigbee stick and no serial number. So a board on USB is known by its socket and its model.

import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { codeOf, messageOf, orElse, UserError } from "../../base/errors";

export type DeviceClass = "tty" | "hidraw" | "gpio";

export interface Device {
  path: string;
  /** Differs after a replug. */
  instance: string;
}

const FOLDERS: Record<DeviceClass, string> = {
  tty: "sys/class/tty",
  hidraw: "sys/class/hidraw",
  gpio: "sys/bus/gpio/devices",
};
const GROUPS: Record<DeviceClass, string> = {
  tty: "Join the group that owns it, usually dialout, and log in again",
  hidraw: "A udev rule can allow that",
  gpio: "Join the group that owns it, or allow that with a udev rule",
};
/** The controller, the device's folder, its chain of ports and its interface. Bus numbers can change at boot. */
const ON_USB = /^(.*?)\/usb\d+\/(?:.*\/)?(\d+-([\d.]+))\/\2:([\d.]+)\//;

export function whyUnusable(error: unknown, path: string, kind: DeviceClass): UserError {
  if (error instanceof UserError) return error;
  const code = codeOf(error);
  if (code === "ENOENT" || code === "ENODEV" || code === "ENXIO")
    return new UserError(`There is no device ${path}`);
  if (code === "EACCES" || code === "EPERM")
    return new UserError(`Roomtone is not allowed to use ${path}. ${GROUPS[kind]}`);
  if (code === "EBUSY") return new UserError(`Something else is using ${path}`);
  return new UserError(`${path} does not take the command (${code ?? messageOf(error)})`);
}

export class Devices {
  /** `root` is another only in tests. */
  constructor(
    private readonly kind: DeviceClass,
    private readonly root = "/",
  ) {}

  /** The paths of all that there are. */
  get all(): string[] {
    const names = orElse(() => readdirSync(join(this.root, FOLDERS[this.kind])), []);
    return names.map((name) => join(this.root, "dev", name));
  }

  /** The kernel's folder on a device. Null if it has none of this class by that path. */
  folderOf(path: string): string | null {
    return orElse(
      () => realpathSync(join(this.root, FOLDERS[this.kind], basename(realpathSync(path)))),
      null,
    );
  }

  /** Null if it is not on USB. */
  usbPlaceOf(path: string): string | null {
    const [folder, controller, , ports, part] = ON_USB.exec(this.folderOf(path) ?? "") ?? [];
    if (folder === undefined) return null;
    const read = (name: string): string =>
      orElse(() => readFileSync(join(folder, "..", name), "utf8").trim(), "");
    return `${basename(controller ?? "")} port ${ports}:${part} ${read("idVendor")}:${read("idProduct")}`;
  }

  find(typed: string, usbPlace: string | null): Device {
    const path =
      usbPlace === null ? typed : this.all.find((one) => this.usbPlaceOf(one) === usbPlace);
    if (path === undefined)
      throw new UserError(
        "Its board is unplugged. Plug it into the same USB socket, or choose its switch again",
      );
    try {
      const status = statSync(path);
      if (!status.isCharacterDevice()) throw new UserError(`${path} is not a device`);
      return { path, instance: `${path} ${status.ino} ${status.ctimeMs}` };
    } catch (error) {
      throw whyUnusable(error, path, this.kind);
    }
  }
}
