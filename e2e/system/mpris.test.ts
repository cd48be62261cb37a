import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { referencePython } from "../../scripts/setup/python";
import { TestBus } from "../support/bus";
import { playsAt, startHouse, untilReady, withRecording } from "../support/house";
import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import type { SoundServer } from "../support/sound-server";

const LOGIND = fileURLToPath(new URL("../support/logind.py", import.meta.url));

let sound: SoundServer;
let server: ReferenceServer;
let app: Roomtone;
let bus: TestBus;
let env: NodeJS.ProcessEnv;
let stopLogind: () => void;
const locks: string[] = [];

async function playerctlOn(busEnv: NodeJS.ProcessEnv, ...args: string[]): Promise<string> {
  // It would list each player twice, where one bus stands in for both.
  const DBUS_SYSTEM_BUS_ADDRESS = `unix:path=${sound.directory}/no-bus`;
  const options = { env: { ...process.env, ...busEnv, DBUS_SYSTEM_BUS_ADDRESS } };
  return promisify(execFile)("playerctl", args, options).then(
    ({ stdout }) => stdout.trim(),
    (error: { stderr: string }) => error.stderr.trim(),
  );
}

const playerctl = (...args: string[]) => playerctlOn(env, ...args);

/** Another Roomtone, with settings of its own, that plays in one room. */
async function startAnother(name: string, overrides: NodeJS.ProcessEnv = {}): Promise<Roomtone> {
  const folder = join(sound.directory, name);
  const folders = { XDG_CONFIG_HOME: folder, XDG_RUNTIME_DIR: folder };
  const other = await startRoomtone({ ...env, ...folders, ...overrides });
  onTestFinished(async () => {
    await other.stop();
  });
  await other.client.send({ type: "room/rename", room: "Side", name });
  await other.client.send({ type: "server/set", address: server.url });
  await expect.poll(() => server.players().find((it) => it.name === name)?.ready).toBe(true);
  await server.command(`play sine ${name}`);
  return other;
}

beforeAll(async () => {
  [{ server: sound }, server] = await Promise.all([
    startHouse("pulseaudio", "14 AUX"),
    startReferenceServer(),
  ]);
  env = { ...sound.env, DBUS_SYSTEM_BUS_ADDRESS: sound.env.DBUS_SESSION_BUS_ADDRESS };
  const logind = spawn(await referencePython(), [LOGIND, "252"], { env });
  stopLogind = () => logind.kill();
  createInterface(logind.stdout).on("line", (line) => locks.push(line));
  bus = new TestBus(sound.env);
  app = await startRoomtone(env, { args: ["--server", server.url] });
  await vi.waitFor(() => expect(locks).toEqual(["ready"]), 15_000);
});

afterAll(async () => {
  bus?.close();
  stopLogind?.();
  await app?.stop();
  await Promise.all([server?.stop(), sound?.stop()]);
});

it("is no player, and lets the computer sleep, until a server plays", async () => {
  await untilReady(server, 4);
  expect(await playerctl("status")).toBe("No players found");
  expect(locks).toEqual(["ready"]);
  await app.client.send({ type: "volume/set", target: "Front", volume: 40 });
  await app.client.send({ type: "volume/set", target: "Rear", volume: 20 });
  await server.command("play sine Front Rear");
  await expect.poll(() => playerctl("status")).toBe("Playing");
  await expect.poll(() => locks).toEqual(["ready", "held sleep Roomtone block"]);
});

it("shows the track, its position and its picture", async () => {
  await server.command("track title=Song artist=Band album=Record position=60000 duration=180000");
  await server.command("artwork red");
  const format = "{{title}}, {{artist}}, {{album}}, {{mpris:length}}";
  await expect
    .poll(() => playerctl("metadata", "-f", format))
    .toBe("Song, Band, Record, 180000000");
  const position = Number(await playerctl("position"));
  expect(position).toBeGreaterThan(59.9);
  await expect.poll(async () => Number(await playerctl("position"))).toBeGreaterThan(position);

  await expect.poll(() => playerctl("metadata", "mpris:artUrl")).toMatch(/^file:/);
  const picture = new URL(await playerctl("metadata", "mpris:artUrl"));
  expect(readFileSync(picture).toString("hex", 0, 2)).toBe("ffd8");
  await server.command("artwork none");
  await expect.poll(() => existsSync(picture)).toBe(false);
});

it("passes on transport and seeking, and signals a jump", async () => {
  await server.command("offer play pause next previous seek seek_relative shuffle repeat_all");
  await expect.poll(async () => JSON.stringify(await app.status())).toContain("seek-by");
  const player = {
    destination: "org.mpris.MediaPlayer2.roomtone",
    path: "/org/mpris/MediaPlayer2",
    interface: "org.mpris.MediaPlayer2.Player",
  };
  await expect.poll(() => bus.property(player, "CanSeek")).toBe(true);
  await bus.call(player, "SetPosition", "ox", "/an/earlier/track", 5_000_000n);
  const lines = ["play", "pause", "next", "previous", "position 90", "position 10-", "shuffle on"];
  for (const line of [...lines, "loop Playlist"]) await playerctl(...line.split(" "));
  await expect
    .poll(() => server.requests.join(", "))
    .toBe("Pause, Next, Previous, Seek 90000, SeekRelative -10000, Shuffle True, Repeat all");
  await expect.poll(() => playerctl("loop")).toBe("Playlist");

  const jumps = await bus.collect("Seeked");
  await server.command("track title=Song artist=Band album=Record position=9000 duration=180000");
  await expect.poll(() => jumps.at(-1)?.[0]).toBeLessThan(30_000_000);
});

it("has the group's level as its volume, and signals a change of it once", async () => {
  expect(Number(await playerctl("volume"))).toBe(0.4);
  const signals = await bus.collect("PropertiesChanged");
  await withRecording(sound, "card", async (recording) => {
    await playerctl("volume", "0.8");
    await recording.until(playsAt([80, 40, 0, 0]));
    await expect.poll(() => server.players().map(({ volume }) => volume)).toContain(80);
    await playerctl("volume", "7");
    await recording.until(playsAt([100, 50, 0, 0]));
  });
  await expect
    .poll(() => signals.map(([, changes]) => changes))
    .toEqual([0.8, 1].map((value) => ({ Volume: { signature: "d", value } })));
});

it("stays while the server can resume, and otherwise gives up the keys and the lock", async () => {
  await server.command("stop");
  await expect.poll(() => playerctl("status")).toBe("Paused");
  await playerctl("play-pause");
  await expect.poll(() => server.requests.at(-1)).toBe("Play");
  await server.command("offer pause");
  await expect.poll(() => playerctl("status")).toBe("No players found");
  await expect.poll(() => locks.at(-1)).toBe("released");
});

it("shares the bus with a second Roomtone, each with its own volume", async () => {
  await server.command("play sine Front");
  // It stays paused when the server turns to the other.
  await server.command("offer play");
  await expect.poll(() => playerctl("--list-all")).toBe("roomtone");
  const other = await startAnother("Shed");
  await expect.poll(() => playerctl("--list-all")).toContain("roomtone.instance");
  const second = /roomtone\.instance\w+/.exec(await playerctl("--list-all"))![0];
  await playerctl("--player", second, "volume", "0.11");
  await expect.poll(async () => (await other.room("Shed"))?.volume).toBe(11);
  expect((await app.room("Front"))?.volume).toBe(100);
});

it("carries on without a complaint when its bus goes away", async () => {
  const address = `unix:path=${sound.directory}/passing-bus`;
  const config = `--config-file=${sound.env.XDG_RUNTIME_DIR}/bus.conf`;
  const daemon = spawn("dbus-daemon", [config, `--address=${address}`, "--print-address"]);
  onTestFinished(() => void daemon.kill());
  await once(daemon.stdout, "data");
  const buses = { DBUS_SESSION_BUS_ADDRESS: address, DBUS_SYSTEM_BUS_ADDRESS: address };
  const other = await startAnother("Barn", buses);
  await expect.poll(() => playerctlOn(buses, "status")).toBe("Playing");

  daemon.kill("SIGKILL");
  await once(daemon, "exit");
  await other.client.send({ type: "volume/set", target: "Barn", volume: 33 });
  await expect.poll(() => server.players().find(({ name }) => name === "Barn")?.volume).toBe(33);
  expect(await other.stop()).toBe(0);
  expect(other.output()).not.toMatch(/error|failed|sleep/i);
});

it("lets go of the lock and the bus when it is killed", async () => {
  await server.command("play sine Front");
  const held = () => locks.reduce((sum, line) => sum + (line.startsWith("held") ? 1 : -1), 1);
  await expect.poll(held).toBe(1);
  await app.stop("SIGKILL");
  await expect.poll(held).toBe(0);
  expect(await playerctl("status")).toBe("No players found");
});
