// What Music Assistant does, and its library alone does not.

import { expect, it, onTestFinished } from "vitest";
import { hasSines, peakAt, untilReady } from "../support/house";
import { sineDbOverTime } from "../support/measure";
import { startNetwork } from "../support/network";
import { startRecording } from "../support/recording";
import { startReferenceServer, type ReferenceOptions } from "../support/reference-server";
import { startRoomtone } from "../support/roomtone";
import { startSoundServer } from "../support/sound-server";
import { judgeSound } from "../support/stalls";

async function startServer(options: ReferenceOptions = {}) {
  const server = await startReferenceServer({ musicAssistant: true, ...options });
  onTestFinished(() => server.kill());
  return server;
}

/** The last room is recorded. */
async function startRooms(names: string[], options: Parameters<typeof startRoomtone>[1] = {}) {
  const sound = await startSoundServer("pulseaudio");
  onTestFinished(sound.stop);
  const sinks = [];
  for (const name of names) {
    const properties = { "device.description": name };
    sinks.push(await sound.addCard({ name, channelMap: ["left", "right"], properties }));
  }
  const recording = await startRecording(sound, names.at(-1)!);
  onTestFinished(recording.stop);
  const app = await startRoomtone(sound.env, options);
  onTestFinished(() => app.stop().then(() => {}));
  const hear = (hertz: number) =>
    recording.until(([left]) => hasSines(left!, { [hertz]: peakAt(50) }));
  return { app, sinks, recording, hear };
}

it("plays on when the group's first room is unplugged, and the server then freezes for 14 s", async () => {
  const server = await startServer();
  const { app, sinks, recording, hear } = await startRooms(["Speaker", "Den"], {
    args: ["--server", server.url],
  });
  await untilReady(server, 2);
  await server.command("play sine 1000 Speaker Den");
  await hear(1000);
  await sinks[0]!.remove();
  const inHandMs = async () =>
    (await app.client.send({ type: "room/details/read", room: "Den" })).playback?.bufferMs;
  await expect.poll(inHandMs).toBeGreaterThan(25_000);

  await judgeSound(recording, async () => {
    const from = recording.frames;
    server.freeze(true);
    await recording.take(14);
    server.freeze(false);
    await recording.take(3);
    const levelsDb = sineDbOverTime(recording.all(from)[0]!, 1000);
    expect(Math.min(...levelsDb)).toBeGreaterThan(peakAt(50) - 6);
  });
  expect(server.players()).toMatchObject([{ playing: true }, { playing: true }]);
  expect(server.nonCompliance).toEqual([]);
}, 120_000);

it("resumes the group that was paused, although the server has cleared its track", async () => {
  const server = await startServer({ rate: 44_100 });
  const { app, hear } = await startRooms(["Patio", "Hall", "Den"], {
    args: ["--server", server.url],
  });
  await untilReady(server, 3);
  expect(server.players().map(({ device }) => device)).toContain("Roomtone: Den");
  await server.command("play sine 1000 Hall Den");
  await server.command("track title=Song");
  await hear(1000);
  expect((await app.room("Den"))?.streamFormat?.sampleRate).toBe(44_100);

  await app.run("pause");
  const paused = async () => (await app.status()).nowPlaying.filter((entry) => entry.paused);
  await expect.poll(paused).toMatchObject([{ track: null }]);
  expect(await app.run("playing")).toMatch(/: Paused$/m);
  await app.run("play");
  await hear(1000);
  expect(await paused()).toEqual([]);

  await app.run("stop");
  await expect
    .poll(async () => (await app.status()).nowPlaying.some((one) => one.playing))
    .toBe(false);
  expect(await paused()).toEqual([]);
});

it("is reached at this computer's address if it has one room", async () => {
  const { app, hear } = await startRooms(["Den"]);
  const { port } = (await app.status()).network;
  const server = await startServer({ dial: [`ws://127.0.0.1:${port}/sendspin`] });
  await untilReady(server, 1);
  await server.command("play sine 1000");
  await hear(1000);
});

it("gives an address for each of several rooms, which reaches it", async () => {
  const { app } = await startRooms(["Hall", "Den"]);
  const { port } = (await app.status()).network;
  const server = await startServer({ dial: [`ws://127.0.0.1:${port}/sendspin`] });
  await expect.poll(async () => (await app.status()).trust.callWithoutRoom).not.toBeNull();
  const urlsIn = (text: string) => text.match(/ws:\S+/g) ?? [];
  const urls = urlsIn((await app.attempt("doctor")).stdout);
  expect(urlsIn(await app.run("status"))).toEqual(urls);
  expect((await app.attempt("doctor", "--json")).stdout).not.toContain("127.0.0.1");
  for (const url of urls) await server.command(`dial ${url}`);
  await untilReady(server, 2);
  await expect.poll(async () => (await app.status()).trust.callWithoutRoom).toBeNull();
});

it("is found by a second server that is allowed, once the first has gone", async () => {
  const network = await startNetwork();
  onTestFinished(() => network.stop());
  const onNetwork = { mdns: true, host: network.second.address, prefix: network.second.prefix };
  const first = await startServer({ ...onNetwork, name: "First", port: 8927 });
  const { app, hear } = await startRooms(["Den"], { prefix: network.first.prefix });
  await untilReady(first, 1);
  await first.command("play sine 1000");
  await hear(1000);

  const second = await startServer({ ...onNetwork, name: "Second", port: 8937 });
  await expect.poll(async () => (await app.status()).trust.servers).toHaveLength(2);
  await app.run("servers", "allow", "Second");
  await first.stop();
  await untilReady(second, 1);
  await second.command("play sine 1500");
  await hear(1500);
});
