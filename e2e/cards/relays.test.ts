// Relay boards that the guest's kernel simulates as USB gadgets, under its real host drivers.

import { afterAll, beforeAll, expect, it } from "vitest";
import { Lab } from "./lab";

const GADGETS = "/sys/kernel/config/usb_gadget";
/** One feature report of eight bytes. */
const DESCRIPTOR = "0600ff0901a101150026ff00750895080900b20201c0";

let lab: Lab;
const plug = (gadget: string, socket: number) =>
  lab.asRoot(`echo dummy_udc.${socket} > ${GADGETS}/${gadget}/UDC; sleep 2; udevadm settle`);
const unplug = (gadget: string) => lab.asRoot(`echo > ${GADGETS}/${gadget}/UDC`);
const listen = (device: string) =>
  lab.asRoot(
    `systemd-run -p Restart=always -p StartLimitBurst=0 sh -c 'stty -F /dev/${device} raw -echo; cat /dev/${device} >> /tmp/${device}'`,
  );
const received = (device: string) => lab.asRoot(`od -An -v -tx1 /tmp/${device} | tr -d ' \n'`);
const amplifier = async (name: string) =>
  (await lab.client.status()).amplifiers.find((one) => one.name === name);

async function add(name: string, text: string) {
  const { rooms, offRooms } = await lab.client.status();
  return lab.client.send({
    type: "amplifier/add",
    name,
    rooms: [[...rooms, ...offRooms][0]!.id],
    switch: text,
  });
}

beforeAll(async () => {
  lab = await Lab.start("none");
  await lab.asRoot(`set -e
    modprobe dummy_hcd num=3; modprobe libcomposite
    mountpoint -q /sys/kernel/config || mount -t configfs none /sys/kernel/config
    gadget() {
      mkdir ${GADGETS}/$1; cd ${GADGETS}/$1
      echo $2 > idVendor; echo $3 > idProduct
      mkdir strings/0x409 configs/c.1 functions/$5.0
      echo www.dcttech.com > strings/0x409/manufacturer; echo $4 > strings/0x409/product
    }
    for name in board stick; do gadget $name 0x1209 0x0001 Serial acm; ln -s functions/acm.0 configs/c.1; done
    gadget hid 0x16c0 0x05df USBRelay2 hid
    echo 8 > functions/hid.0/report_length; echo 1 > functions/hid.0/no_out_endpoint
    node -e 'fs.writeFileSync("functions/hid.0/report_desc", Buffer.from("${DESCRIPTOR}", "hex"))'
    ln -s functions/hid.0 configs/c.1
    echo 'KERNEL=="ttyACM*", GROUP="audio"' > /etc/udev/rules.d/70-serial.rules; udevadm control --reload`);
});
afterAll(() => lab?.stop());

it("finds a serial board under another path, and never writes to its twin that has taken the first", async () => {
  await plug("board", 0);
  for (const device of ["ttyGS0", "ttyGS1"]) await listen(device);
  expect(await add("Rack", "lcus:/dev/ttyACM0:1")).toEqual({ notes: [] });
  await lab.client.send({ type: "amplifier/mode", amplifier: "Rack", mode: "on" });
  await expect.poll(() => received("ttyGS0")).toMatch(/a00101a2$/);

  await unplug("board");
  await plug("stick", 1);
  await expect
    .poll(() => amplifier("Rack"))
    .toMatchObject({ problem: expect.stringContaining("unplugged") });
  await plug("board", 0);
  await expect.poll(() => amplifier("Rack")).toMatchObject({ on: true });
  expect(await lab.asRoot("readlink -f /sys/class/tty/ttyACM1")).toContain("dummy_hcd.0");
  await expect.poll(() => received("ttyGS0")).toMatch(/a00101a2a00101a2$/);
  expect(await received("ttyGS1")).toBe("");
});

it("says that a HID board needs a udev rule, and with the manual's one switches it", async () => {
  await plug("hid", 2);
  await listen("hidg0");
  await expect(add("Sub", "hid:3")).rejects.toThrow("has no relay 3");
  expect((await add("Sub", "hid:2")).notes.join()).toContain("udev rule");
  const rule =
    'KERNEL=="hidraw*", ATTRS{idVendor}=="16c0", ATTRS{idProduct}=="05df", GROUP="audio", MODE="0660"';
  await lab.asRoot(
    `echo '${rule}' > /etc/udev/rules.d/70-relay.rules; udevadm control --reload; udevadm trigger -s hidraw`,
  );
  await expect.poll(() => received("hidg0")).toBe("fd02000000000000");
  await lab.client.send({ type: "amplifier/mode", amplifier: "Sub", mode: "on" });
  await expect.poll(() => received("hidg0")).toMatch(/ff02000000000000$/);
});
