import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { Devices } from "./devices";

/** The place of the one adapter on a made-up computer, and that computer's devices. */
function plug(name: string, bus: number, ports: string, product = "7523") {
  const root = mkdtempSync(join(tmpdir(), "roomtone-sys-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const usb = join(root, `sys/devices/pci0000:00/0000:00:14.0/usb${bus}/${bus}-2/${bus}-${ports}`);
  const tty = join(usb, `${bus}-${ports}:1.0`, name, "tty", name);
  for (const folder of [tty, join(root, "sys/class/tty"), join(root, "dev")])
    mkdirSync(folder, { recursive: true });
  writeFileSync(join(usb, "idVendor"), "1a86\n");
  writeFileSync(join(usb, "idProduct"), `${product}\n`);
  symlinkSync(tty, join(root, "sys/class/tty", name));
  const path = join(root, "dev", name);
  writeFileSync(path, "");
  const devices = new Devices("tty", root);
  return { devices, path, place: devices.usbPlaceOf(path) };
}

it("knows a board by its socket and its model, whatever its path and its bus's number", () => {
  const { place } = plug("ttyUSB0", 1, "2.3");
  expect(place).toBe("0000:00:14.0 port 2.3:1.0 1a86:7523");
  expect(plug("ttyUSB1", 3, "2.3").place).toBe(place);
  for (const { devices, path } of [plug("ttyUSB0", 1, "2.4"), plug("ttyUSB0", 1, "2.3", "55d4")]) {
    expect(() => devices.find(path, place)).toThrow("Its board is unplugged");
  }
});
