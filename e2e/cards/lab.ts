// A booted lab computer with this checkout's build in it, and Roomtone as its user's service.

import { execFile, execFileSync, spawn, type ChildProcess } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { vi } from "vitest";
import { ControlClient } from "../../src/main/integrations/socket/control-client";
import type { RoomState } from "../../src/shared/state";
import { freePort } from "../support/ports";
import { guestFolder, RUNTIME_FOLDER, SERVER_UNITS, USER } from "./guest";
import { Machine, type SoundCard } from "./machine";

const BUILD = [
  "package.json",
  "dist",
  "packaging/linux",
  "node_modules/koffi",
  "node_modules/@koromix",
];
const BOOT = { timeout: 400_000, interval: 1000 };

export class Lab {
  readonly machine: Machine;
  /** Reaches the guest's control socket through ssh, which is far quicker than its command line. */
  readonly client: ControlClient;
  private readonly folder = mkdtempSync(join(tmpdir(), "roomtone-lab-"));
  private connections: ChildProcess[] = [];

  private constructor(
    private readonly guest: string,
    private readonly port: number,
  ) {
    this.machine = new Machine(guest, this.folder, port);
    this.client = new ControlClient(join(this.folder, "control"), BOOT.timeout);
  }

  static async start(server: keyof typeof SERVER_UNITS | "none"): Promise<Lab> {
    const lab = new Lab(await guestFolder(), await freePort());
    await lab.connect("");
    const archive = execFileSync(
      "tar",
      ["-ch", "--exclude=*.map", "--exclude=dist/window", "--exclude=koffi/vendor", ...BUILD],
      { maxBuffer: 1 << 28 },
    );
    const unpack = "mkdir /opt/roomtone && tar -xC /opt/roomtone";
    execFileSync("ssh", lab.ssh("root", unpack), { input: archive });
    await lab.asRoot(`
      cp /opt/roomtone/packaging/linux/roomtone.service /usr/lib/systemd/user/
      ${server === "none" ? "" : `systemctl --global unmask ${SERVER_UNITS[server].join(" ")}`}
      systemctl --global enable roomtone
      systemctl restart user@1000`);
    await lab.untilRunning();
    return lab;
  }

  asUser = (script: string): Promise<string> => this.run(USER, script);
  asRoot = (script: string): Promise<string> => this.run("root", script);

  room = async (name: string): Promise<RoomState | undefined> => {
    const { rooms, offRooms } = await this.client.status();
    return [...rooms, ...offRooms].find((room) => room.name === name);
  };

  async untilRunning(): Promise<void> {
    await vi.waitFor(() => this.client.status(), BOOT);
  }

  async reboot(): Promise<void> {
    const before = await this.bootId();
    await this.asRoot("systemctl reboot --check-inhibitors=no").catch(() => {});
    await this.connect(before);
  }

  /** Gives a function that tells the peak of each channel since now, in dBFS, as "dac1:0" and so on. */
  listen(...cards: SoundCard[]): () => Record<string, number> {
    const starts = cards.map((card) => this.machine.played(card).samples.length);
    return () => {
      const peaks: Record<string, number> = {};
      cards.forEach((card, index) => {
        const { channels, samples } = this.machine.played(card);
        const loudest = Array.from({ length: channels }, () => 0);
        for (
          let at = starts[index]! <= samples.length ? starts[index]! : 0;
          at < samples.length;
          at++
        ) {
          loudest[at % channels] = Math.max(loudest[at % channels]!, Math.abs(samples[at]!));
        }
        loudest.forEach((peak, channel) => {
          if (peak > 0) peaks[`${card}:${channel}`] = 20 * Math.log10(peak / 2 ** 15);
        });
      });
      return peaks;
    };
  }

  async stop(): Promise<void> {
    for (const connection of this.connections) connection.kill();
    await this.machine.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }

  private bootId(): Promise<string> {
    return this.asRoot(
      "systemctl is-system-running --wait >/dev/null; cat /proc/sys/kernel/random/boot_id",
    ).catch(() => "");
  }

  /** Waits for a boot other than that one. Logging in is slow, so each user stays connected. */
  private async connect(formerBootId: string): Promise<void> {
    for (const connection of this.connections) connection.kill();
    await vi.waitUntil(async () => !["", formerBootId].includes(await this.bootId()), BOOT);
    const forward = `-L${this.folder}/control:${RUNTIME_FOLDER}/roomtone/control.sock`;
    this.connections = [USER, "root"].map((user) =>
      spawn("ssh", ["-MN", ...(user === USER ? [forward] : []), ...this.ssh(user)], {
        stdio: "ignore",
      }),
    );
  }

  private async run(user: string, script: string): Promise<string> {
    return (await promisify(execFile)("ssh", this.ssh(user, script))).stdout.trim();
  }

  private ssh(user: string, ...command: string[]): string[] {
    const options = [
      ...[
        "StrictHostKeyChecking=no",
        "UserKnownHostsFile=/dev/null",
        "LogLevel=ERROR",
        "BatchMode=yes",
      ],
      ...["IdentitiesOnly=yes", "ConnectTimeout=30", "StreamLocalBindUnlink=yes"],
      `ControlPath=${this.folder}/ssh-%r`,
    ];
    return [
      "-F/dev/null",
      `-i${this.guest}/key`,
      `-p${this.port}`,
      ...options.map((option) => `-o${option}`),
      `${user}@127.0.0.1`,
      ...command,
    ];
  }
}
