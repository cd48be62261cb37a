import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { listCardDevices } from "./alsa-cards";

interface Card {
  id: string;
  /** A USB bus and port. */
  port?: string;
  serial?: string;
  nodes?: string[];
}

/** Lists the cards of a made-up /dev and /sys, numbered in this order. */
function list(...cards: Card[]) {
  const root = mkdtempSync(join(tmpdir(), "roomtone-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const write = (path: string, text = "") => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  };
  for (const [number, { id, port, serial, nodes = ["D0p"] }] of cards.entries()) {
    const usb = `sys/devices/pci0/0000:00:14.0/usb${port?.[0]}/${port}`;
    const device = port ? `${usb}/${port}:1.0` : "sys/devices/pci0/0000:00:1f.3";
    for (const node of nodes) write(`dev/snd/pcmC${number}${node}`);
    write(`sys/class/sound/card${number}/id`, id);
    write(`${device}/uevent`);
    if (port) write(`${usb}/idVendor`, "0d8c");
    if (serial) write(`${usb}/serial`, serial);
    symlinkSync(join(root, device), join(root, `sys/class/sound/card${number}/device`));
  }
  return listCardDevices(root);
}

it("lists what plays by the card's id, and nothing where there is no /dev/snd", () => {
  const devices = list({ id: "PCH", nodes: ["D0c", "D0p", "D3p"] });
  expect(devices.map(({ pcm }) => pcm)).toEqual(["hw:CARD=PCH,DEV=0", "hw:CARD=PCH,DEV=3"]);
  expect(devices[0]?.identity).not.toEqual(devices[1]?.identity);
  expect(list()).toEqual([]);
});

it("knows identical cards by their ports, when their numbers, ids and buses change", () => {
  const before = list({ id: "Device", port: "1-1" }, { id: "Device_1", port: "1-2" });
  const after = list({ id: "Device", port: "3-2" }, { id: "Device_1", port: "3-1" });
  expect(before[0]?.identity.exact).not.toBe(before[1]?.identity.exact);
  expect(after.map(({ identity }) => identity)).toEqual(
    before.map(({ identity }) => identity).toReversed(),
  );
});

it("knows a card in another port by its serial number", () => {
  const [first, moved, other] = list(
    { id: "A", port: "1-1", serial: "7" },
    { id: "A", port: "1-2", serial: "7" },
    { id: "A", port: "1-3", serial: "8" },
  );
  expect(moved?.identity.portable).toBe(first?.identity.portable);
  expect(other?.identity.portable).not.toBe(first?.identity.portable);
});
