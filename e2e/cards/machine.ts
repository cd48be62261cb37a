// The lab's computer under QEMU's software emulation: its USB ports, its power, and its speakers.

import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";

/** The two DACs are twins with one serial number, and so are the two surround cards, 5.1 or 7.1. */
export type UsbCard = "dac1" | "dac2" | "surround1" | "surround2";
export type SoundCard = UsbCard | "hda";

const CARDS: SoundCard[] = ["hda", "dac1", "dac2", "surround1", "surround2"];
const WAV_HEADER_BYTES = 44;

const isSurround = (card: SoundCard) => card.startsWith("surround");

export class Machine {
  private readonly qemu: ChildProcess;

  /** `guest` is as `guestFolder` gives it. Nothing is ever written to that. */
  constructor(
    guest: string,
    private readonly folder: string,
    sshPort: number,
  ) {
    // QEMU's own wav writer takes two channels at most, so ALSA's file plug-in writes the surround cards.
    const alsaConfig = join(folder, "alsa.conf");
    const pcms = CARDS.filter(isSurround).map(
      (card) =>
        `pcm.${card} { type file format wav file "${this.wavOf(card)}" slave.pcm { type null } }`,
    );
    writeFileSync(alsaConfig, pcms.join("\n"));
    const outputs = CARDS.map((card) =>
      isSurround(card)
        ? `alsa,id=${card},out.dev=${card},out.mixing-engine=off,out.try-poll=off`
        : `wav,id=${card},path=${this.wavOf(card)},out.frequency=48000`,
    );
    const options: Record<string, string | string[]> = {
      accel: "tcg",
      // The guest's clock counts instructions, so however slow it runs, its sound has no gaps.
      icount: "shift=0",
      machine: "q35",
      cpu: "Nehalem",
      m: "1536",
      display: "none",
      global: "ICH9-LPC.disable_s3=0",
      serial: `file:${folder}/console`,
      qmp: `unix:${folder}/qmp,server=on,wait=off`,
      kernel: join(guest, "vmlinuz"),
      initrd: join(guest, "initrd.img"),
      append: "root=/dev/vda rw console=ttyS0 quiet mitigations=off",
      drive: `file=${guest}/disk,format=raw,if=virtio,snapshot=on`,
      // It can reach nothing, and only ssh on this computer's loopback reaches it.
      netdev: `user,id=net,restrict=on,hostfwd=tcp:127.0.0.1:${sshPort}-:22`,
      audiodev: outputs,
      device: [
        "virtio-rng-pci",
        "virtio-net-pci,netdev=net,romfile=",
        "ich9-intel-hda",
        "hda-duplex,audiodev=hda",
        "qemu-xhci,id=usb,p2=8,p3=0",
      ],
    };
    const args = Object.entries(options).flatMap(([name, values]) =>
      [values].flat().flatMap((value) => [`-${name}`, value]),
    );
    // It ends with this process, however that ends.
    this.qemu = spawn(
      "setpriv",
      ["--pdeathsig=KILL", "qemu-system-x86_64", "-nodefaults", ...args],
      {
        env: { ...process.env, ALSA_CONFIG_PATH: alsaConfig },
        stdio: "ignore",
      },
    );
  }

  async plug(card: UsbCard, port: number): Promise<void> {
    const model = { serial: card.slice(0, -1).toUpperCase(), multi: isSurround(card) };
    await this.ask("device_add", {
      driver: "usb-audio",
      id: card,
      audiodev: card,
      bus: "usb.0",
      port: String(port),
      ...model,
    });
  }

  async unplug(card: UsbCard): Promise<void> {
    await this.ask("device_del", { id: card });
  }

  async isAsleep(): Promise<boolean> {
    return ((await this.ask("query-status")) as { status: string }).status === "suspended";
  }

  async wake(): Promise<void> {
    await this.ask("system_wakeup");
  }

  /** What has left a card since it was plugged in. A surround card's order is FL FR FC LFE RL RR SL SR. */
  played(card: SoundCard): { channels: number; samples: Int16Array } {
    const wav = existsSync(this.wavOf(card)) ? readFileSync(this.wavOf(card)) : Buffer.alloc(0);
    if (wav.length < WAV_HEADER_BYTES) return { channels: 2, samples: new Int16Array() };
    const channels = wav.readUInt16LE(22);
    const frames = Math.floor((wav.length - WAV_HEADER_BYTES) / 2 / channels);
    const { buffer } = new Uint8Array(wav.subarray(WAV_HEADER_BYTES));
    return { channels, samples: new Int16Array(buffer, 0, frames * channels) };
  }

  async stop(): Promise<void> {
    if (this.qemu.kill("SIGKILL")) await once(this.qemu, "exit");
  }

  private wavOf(card: SoundCard): string {
    return join(this.folder, `${card}.wav`);
  }

  private async ask(execute: string, args: object = {}): Promise<unknown> {
    const socket = connect(join(this.folder, "qmp"));
    for (const request of [{ execute: "qmp_capabilities" }, { execute, arguments: args, id: 1 }]) {
      socket.write(JSON.stringify(request));
    }
    try {
      for await (const line of createInterface(socket)) {
        const reply = JSON.parse(line) as {
          id?: number;
          return?: unknown;
          error?: { desc: string };
        };
        if (reply.error) throw new Error(`QEMU refused ${execute}: ${reply.error.desc}`);
        if (reply.id === 1) return reply.return;
      }
      throw new Error("QEMU has ended");
    } finally {
      socket.destroy();
    }
  }
}
