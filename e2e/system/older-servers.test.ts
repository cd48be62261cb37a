import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { pathFor } from "../../src/main/sendspin/wire/path";
import { peakAt } from "../support/house";
import { peakDb } from "../support/measure";
import { startRecording, type Audio, type Recording } from "../support/recording";
import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { startSoundServer, type SoundServer } from "../support/sound-server";

const RELEASES = [
  ["6.0.5", false],
  ["9.1.1", false],
  ["10.2.1", true],
  ["11.0.0", true],
] as const;

let folder: string;
let sound: SoundServer;
let app: Roomtone;
let recording: Recording;
const servers = new Map<string, ReferenceServer>();

const den = () => app.room("Den");
const peakOf = ([left]: Audio) => peakDb(left ?? Float32Array.of(0));

/** The reference tone peaks at -6 dBFS. */
function hear(volume: number) {
  const wantedDb = peakAt(volume);
  return recording.until((window) => Math.abs(peakOf(window) - wantedDb) < 0.2);
}

function serverOf(release: string) {
  const server = servers.get(release);
  if (!server) throw new Error(`aiosendspin ${release} did not start`);
  return server;
}

async function play(server: ReferenceServer) {
  await expect.poll(() => server.players()).toMatchObject([{ ready: true }]);
  await expect.poll(den).toMatchObject({ activity: "ready" });
  await server.command("play sine Den");
}

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), "roomtone-older-"));
  sound = await startSoundServer("pulseaudio");
  const properties = { "device.description": "Den" };
  await sound.addCard({ name: "den", channelMap: ["front-left", "front-right"], properties });
  app = await startRoomtone({ ...sound.env, XDG_CONFIG_HOME: folder });
  for (const { id, name } of (await app.status()).rooms) {
    if (name !== "Den") await app.client.send({ type: "room/enable", room: id, enabled: false });
  }
  recording = await startRecording(sound, "den");
  await Promise.all(
    RELEASES.map(async ([release]) => {
      servers.set(release, await startReferenceServer({ release, name: release, lenient: true }));
    }),
  );
});

afterAll(async () => {
  await Promise.all([app?.stop(), recording?.stop()]);
  await Promise.all([...servers.values(), sound].map((server) => server?.stop()));
  await rm(folder, { recursive: true });
});

it.each(["6.0.5", "9.1.1"])(
  "answers aiosendspin %s when it dials only while older servers are switched on",
  async (release) => {
    // Its own, and killed afterwards: 6.0.5 dials again even when told to hang up.
    const server = await startReferenceServer({ release, name: release, lenient: true });
    onTestFinished(async () => {
      await server.kill();
      await app.client.send({ type: "trust/older-servers", enabled: false });
    });
    const { network } = await app.status();
    await server.command(`dial ws://127.0.0.1:${network.port}${pathFor((await den())?.id ?? "")}`);
    await expect
      .poll(async () => (await app.status()).trust)
      .toMatchObject({ olderServersWaiting: ["127.0.0.1"] });
    expect(await den()).toMatchObject({ connected: false });

    await app.client.send({ type: "trust/older-servers", enabled: true });
    await play(server);
    await hear(50);
    expect(await den()).toMatchObject({ server: { name: release, encrypted: false } });
  },
);

it.each(RELEASES)(
  "plays from aiosendspin %s at a typed address, with volume, mute, delay and title",
  async (release, encrypted) => {
    const server = serverOf(release);
    await app.client.send({ type: "server/set", address: server.url });
    await expect.poll(den).toMatchObject({ server: { name: release, encrypted } });
    await play(server);
    await server.command("volume Den 60");
    await hear(60);
    await server.command("mute Den on");
    await recording.until((window) => peakOf(window) < -100);
    await server.command("delay Den 120");
    await expect.poll(den).toMatchObject({ volume: 60, muted: true, delayMs: 120 });

    await app.client.send({ type: "volume/set", target: "Den", volume: 50 });
    await app.client.send({ type: "mute/set", target: "Den", muted: false });
    await app.client.send({ type: "room/delay", room: "Den", delayMs: 30 });
    await expect
      .poll(() => server.players())
      .toMatchObject([{ volume: 50, muted: false, delay: 30 }]);
    await hear(50);

    await server.command("track title=One artist=Band position=1000 duration=90000");
    await server.command("title Two");
    await expect
      .poll(async () => (await app.status()).nowPlaying)
      .toMatchObject([
        { track: { title: "Two", artist: "Band" }, progress: { durationMs: 90000 } },
      ]);
    await server.command("stop");
    if (encrypted) expect(server.nonCompliance).toEqual([]);
  },
);
