import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { TestRooms, type TestRoom } from "../../src/main/audio/bridges/testing/test-rooms";
import { nowUs } from "../../src/main/base/clock";
import { clientIdOf, pairingTokenOf } from "../../src/main/sendspin/crypto/credentials";
import {
  startReferenceServer,
  type ReferenceOptions,
  type ReferenceServer,
} from "../support/reference-server";

async function startServer(options: ReferenceOptions = {}) {
  const server = await startReferenceServer(options);
  onTestFinished(async () => {
    await server.stop();
    expect(server.nonCompliance).toEqual([]);
  });
  return server;
}

async function dialling(server: ReferenceServer) {
  const rooms = new TestRooms();
  await rooms.bridges.setReach({ mode: "dial", url: server.url });
  return rooms;
}

async function listening() {
  const rooms = new TestRooms();
  await rooms.bridges.setReach({ mode: "listen", port: 0 });
  return rooms;
}

async function ready(server: ReferenceServer, count: number) {
  await expect.poll(() => server.players().filter((player) => player.ready).length).toBe(count);
}

/** Waits until each room has been given more audio. */
async function hearing(...rooms: TestRoom[]) {
  const counts = rooms.map(({ input }) => input.chunks.length);
  await expect
    .poll(() => rooms.map(({ input }, index) => input.chunks.length > (counts[index] ?? 0) + 2))
    .not.toContain(false);
}

function clockErrorUs({ input }: TestRoom, ppm: number, offsetUs: number) {
  const localUs = nowUs();
  return Math.abs((input.clock?.toSourceUs(localUs) ?? 0) - localUs * (1 + ppm / 1e6) - offsetUs);
}

describe("rooms that dial the reference server", () => {
  let server: ReferenceServer;
  beforeAll(async () => {
    server = await startReferenceServer({ ppm: 100, clockOffsetUs: 7e12 });
  });
  afterAll(async () => {
    await server.stop();
    expect(server.nonCompliance).toEqual([]);
  });

  it("play its stream on one clock, through format changes, clears and the end", async () => {
    const rooms = await dialling(server);
    const kitchen = rooms.add("Kitchen");
    const study = rooms.add("Study", {
      outputFormat: { sampleRate: 96000, bitDepth: 32, channels: 1 },
    });
    await ready(server, 2);
    expect(server.players().map(({ id }) => id)).toContain(clientIdOf(study.config.credentials));

    await server.command("play sine 1000");
    await hearing(kitchen, study);
    expect(study.input.calls).toEqual(["start pcm 96000 32"]);
    expect(kitchen.input.clock).toBe(study.input.clock);
    await expect.poll(() => clockErrorUs(kitchen, 100, 7e12)).toBeLessThan(200);
    expect(kitchen.input.chunks[0]?.payload.subarray(0, 2)).toEqual(Buffer.of(0xff, 0xf8));
    expect(kitchen.status).toMatchObject({
      phase: "ready",
      server: { name: "Reference", paired: false },
      group: { playing: true },
      streamFormat: { codec: "flac", sampleRate: 48000, bitDepth: 16, channels: 2 },
    });

    const bufferedUs = () =>
      (study.input.chunks.at(-1)?.sourceUs ?? 0) - (study.input.clock?.toSourceUs(nowUs()) ?? 0);
    await expect.poll(bufferedUs).toBeGreaterThan(1_500_000);
    await server.command("clear 1000");
    await expect.poll(() => study.input.calls.at(-1)).toMatch(/^clear from \d+$/);

    for (const format of ["pcm 44100 24", "opus 48000 16"]) {
      await server.command(`format Kitchen ${format}`);
      await expect.poll(() => kitchen.input.calls.at(-1)).toBe(`start ${format}`);
      await hearing(kitchen);
    }
    await server.command("clear");
    await expect.poll(() => study.input.calls.at(-1)).toBe("clear");
    await hearing(study);
    await server.command("stop");
    await expect.poll(() => kitchen.input.calls.at(-1)).toBe("end");
    expect(kitchen.status?.streamFormat).toBeNull();
  });

  it("exchange volume, mute and delay, and take a new name only once the music ends", async () => {
    const rooms = await dialling(server);
    const room = rooms.add("Hall");
    const connected = () => server.players().filter((player) => player.connected);
    await expect.poll(connected).toMatchObject([{ name: "Hall", ready: true }]);

    for (const line of ["mute Hall on", "volume Hall 60", "delay Hall 120"]) {
      await server.command(line);
    }
    await expect.poll(() => room.config).toMatchObject({ volume: 60, muted: true, delayMs: 120 });
    await expect.poll(connected).toMatchObject([{ volume: 60, muted: true }]);

    await server.command("play noise");
    await hearing(room);
    rooms.change("Hall", { name: "Küche", volume: 7, delayMs: 0 });
    await expect.poll(connected).toMatchObject([{ name: "Hall", volume: 7 }]);
    await hearing(room);
    await server.command("stop");
    await expect.poll(connected).toMatchObject([{ name: "Küche", ready: true }]);

    rooms.remove("Hall");
    await expect.poll(connected).toEqual([]);
  });

  it("pair by token, and are still paired after both sides restart with a new clock", async () => {
    const folder = await mkdtemp(join(tmpdir(), "roomtone-pairing-"));
    onTestFinished(() => rm(folder, { recursive: true }));
    const options = { pairedOnly: true, pairingFile: join(folder, "pairings.json") };
    const first = await startServer(options);
    const before = await dialling(first);
    const unpaired = before.add("Kitchen");
    await expect.poll(() => unpaired.status?.phase).toBe("unapproved");
    await expect.poll(() => first.players()).toHaveLength(1);
    const token = pairingTokenOf(unpaired.config.credentials);
    await first.command(`pair ${token}`);
    await ready(first, 1);
    await before.bridges.close();

    const rooms = await dialling(first);
    const room = rooms.add("Kitchen", { credentials: unpaired.config.credentials });
    await expect
      .poll(() => room.status)
      .toMatchObject({ phase: "ready", server: { paired: true } });
    await ready(first, 1);
    await first.command("play sine");
    await hearing(room);
    await first.kill();
    await expect.poll(() => room.input.calls.at(-1)).toBe("end");
    await expect.poll(() => room.status?.problem).toMatch(/^No server is listening at/);

    const second = await startServer({ ...options, port: first.port, clockOffsetUs: 5e9 });
    await ready(second, 1);
    await second.command("play sine");
    await hearing(room);
    await expect.poll(() => clockErrorUs(room, 0, 5e9)).toBeLessThan(500);
    expect(room.status).toMatchObject({ server: { paired: true }, problem: null });

    const { privateKey, pairingPsk, pairings } = room.config.credentials;
    const logged = [...before.log, ...rooms.log].join("\n");
    for (const secret of [privateKey, pairingPsk, token, ...pairings.map(({ psk }) => psk)]) {
      expect(logged).not.toContain(secret);
    }

    await second.command("unpair Kitchen");
    await expect.poll(() => room.status?.problem).toMatch(/^Reference unpaired this room/);
    expect(room.config.credentials.pairings).toEqual([]);
  });
});

describe("rooms that the reference server dials", () => {
  it("pair during a song, and pair again after losing the record", async () => {
    const before = await listening();
    const first = before.add("Kitchen");
    const { credentials } = first.config;
    const server = await startServer({ dial: [before.urlOf("Kitchen")] });
    await ready(server, 1);
    await server.command("play sine");
    await hearing(first);
    await server.command(`pair ${pairingTokenOf(credentials)}`);
    await expect.poll(() => first.status?.server?.paired).toBe(true);
    await hearing(first);
    const port = before.bridges.port ?? 0;
    await before.bridges.close();

    const rooms = new TestRooms();
    const room = rooms.add("Kitchen", { credentials });
    await rooms.bridges.setReach({ mode: "listen", port });
    await expect.poll(() => room.status?.phase).toBe("unapproved");
    await server.command(`pair ${pairingTokenOf(credentials)}`);
    await expect
      .poll(() => room.status)
      .toMatchObject({ phase: "ready", server: { paired: true } });
    expect(room.config.credentials.pairings).toHaveLength(1);
    expect(room.config.credentials.pairings).not.toEqual(first.config.credentials.pairings);
  });

  it("stay with the first of two servers until the second wants to play", async () => {
    const rooms = await listening();
    const room = rooms.add("Kitchen");
    const url = rooms.urlOf("Kitchen");
    const [one, two] = await Promise.all([
      startServer({ name: "One", dial: [url] }),
      startServer({ name: "Two" }),
    ]);
    await ready(one, 1);
    await one.command("play sine");
    await hearing(room);
    const firstClock = room.input.clock;

    await two.command(`dial ${url}`);
    await expect.poll(() => two.players()).toMatchObject([{ connected: false }]);
    await hearing(room);
    expect(room.status?.server?.name).toBe("One");

    await two.command("approve Kitchen");
    await two.command(`dial ${url} playback`);
    await ready(two, 1);
    await ready(one, 0);
    await two.command("play noise");
    await hearing(room);
    expect(room.input.calls).toEqual(["start flac 48000 16", "end", "start flac 48000 16"]);
    expect(room.input.clock).not.toBe(firstClock);
    expect(room.config.credentials.lastPlaybackServerId).toBe(room.status?.server?.id);
  });
});
