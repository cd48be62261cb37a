import { readFile, symlink } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { listingScanner } from "../../src/main/outputs/portaudio/listing-scanner";
import { libasound, silenceJack } from "../../src/native/alsa/library";
import { findPortAudio } from "../../src/native/portaudio/files";
import { ListingHost } from "../../src/native/portaudio/hosts";
import { alsaOn, type Alsa } from "../support/alsa";
import { isCleanTone, isSilent, playsAt, untilReady, withRecording } from "../support/house";
import { peakDb, skew } from "../support/measure";
import type { Recording } from "../support/recording";
import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import { cliFor, startRoomtone, type Roomtone } from "../support/roomtone";
import { startSoundServer, type SoundServer } from "../support/sound-server";

const CARD = { name: "Card", sink: "card", channels: 8 };
const PORCH = { name: "Porch", sink: "porch" };
const PAIRS = ["Aux 0 and 1", "Aux 2 and 3", "Aux 4 and 5", "Aux 6 and 7"];
const ALL = PAIRS.map((name) => `"${name}"`).join(" ");

let server: SoundServer;
let reference: ReferenceServer;
let alsa: Alsa;
let app: Roomtone;

const start = () =>
  startRoomtone(alsa.env, { args: ["--demo-fallback", "--server", reference.url] });
const record = (listen: (recording: Recording) => Promise<void>) =>
  withRecording(server, "card", listen);
const present = async () =>
  (await app.status()).rooms.filter((room) => room.present).map(({ name }) => name);

beforeAll(async () => {
  [server, reference] = await Promise.all([
    startSoundServer("pulseaudio"),
    startReferenceServer({ ppm: 100 }),
  ]);
  await server.addCard({ name: "card" });
  await server.addCard({ name: "porch", channelMap: ["front-left", "front-right"] });
  alsa = alsaOn(server, [CARD]);
  app = await start();
});

afterAll(async () => {
  await app.stop();
  await Promise.all([reference.stop(), server.stop()]);
  expect(reference.nonCompliance).toEqual([]);
});

async function split() {
  await app.client.send({ type: "pair/apply", card: "Card" });
  await expect
    .poll(
      () => reference.players().filter(({ name, ready }) => ready && PAIRS.includes(name)).length,
    )
    .toBe(4);
}

it("takes PortAudio when there are devices and no sound server, and says so", async () => {
  expect(await app.status()).toMatchObject({
    demo: false,
    soundServer: { connected: true, kind: null, portAudio: { hostApi: "ALSA" } },
    rooms: [{ sink: "portaudio:Card", outputFormat: { sampleRate: 48_000, channels: 8 } }],
  });
  expect(await app.run("status")).toContain("Rooms play through PortAudio, on ALSA");
  const { ok, findings } = await app.client.send({ type: "doctor/read" });
  expect([ok, findings.map(({ code }) => code)]).toEqual([
    true,
    expect.arrayContaining(["portaudio"]),
  ]);
  expect((await app.attempt("split", "Card", "--keep")).stderr).toContain("needs PulseAudio");
});

it("plays a whole card on its first two channels, never louder than its volume", () =>
  record(async (recording) => {
    await untilReady(reference, 1);
    await reference.command("play sine Card");
    await recording.until((window) => playsAt([25], "app")(window) && isCleanTone(window[0]!));
    await reference.command("stop");
    await recording.until((window) => window.every(isSilent));
    expect(peakDb(recording.all()[0]!)).toBeLessThan(-24);
    expect(recording.all().slice(2).every(isSilent)).toBe(true);
    expect(app.output()).not.toMatch(/ALSA lib|jack/i);
  }));

it("plays the pairs of a card through one stream, on the same sample", () =>
  record(async (recording) => {
    await split();
    await reference.command(`play noise ${ALL}`);
    await recording.until((window) => !window.some(isSilent));
    const audio = await recording.take(1);
    for (const left of [2, 4, 6])
      expect(skew(audio[0]!, audio[left]!, 48_000).medianUs).toBeLessThan(1);
    expect((await server.pactl("list", "short", "sink-inputs")).split("\n")).toHaveLength(1);
  }));

it("follows a slider, a device that comes and goes, and a stall, while it plays", () =>
  record(async (recording) => {
    await split();
    await reference.command(`play sine ${ALL}`);
    await app.client.send({ type: "volume/set", target: PAIRS[1]!, volume: 50 });
    await recording.until(playsAt([25, 50, 25, 25], "app"));

    alsa.setDevices([CARD, PORCH]);
    await untilReady(reference, 5);
    await reference.command(`play sine ${ALL} Porch`);
    await withRecording(server, "porch", (porch) => porch.until(playsAt([25], "app")));
    alsa.setDevices([CARD]);
    await expect.poll(present).toEqual(PAIRS);
    await withRecording(server, "porch", (porch) =>
      porch.until((window) => window.every(isSilent)),
    );

    process.kill(app.pid, "SIGSTOP");
    await recording
      .until((window) => window.every(isSilent))
      .finally(() => process.kill(app.pid, "SIGCONT"));
    await recording.until(
      (window) => playsAt([25, 50, 25, 25], "app")(window) && isCleanTone(window[0]!),
    );
    await reference.command("stop");
  }));

it("brings its rooms back after a restart, sounds a channel, and unsplits", () =>
  record(async (recording) => {
    await split();
    const ids = async () => (await app.status()).rooms.map(({ id }) => id);
    const before = await ids();
    expect(await app.stop()).toBe(0);
    app = await start();
    expect([await ids(), await present()]).toEqual([before, PAIRS]);

    const from = recording.frames;
    const heard = recording.until((window) => !isSilent(window[5]!));
    await Promise.all([app.run("tone", "Card", "6"), heard]);
    expect(recording.all(from).flatMap((samples, at) => (isSilent(samples) ? [] : at))).toEqual([
      5,
    ]);

    await app.run("unsplit", "Card");
    await expect.poll(present).toEqual(["Card"]);
  }));

it("lets go of its devices when a sound server comes late", async () => {
  await expect
    .poll(() => reference.players().find(({ name }) => name === "Card")?.ready)
    .toBe(true);
  await reference.command("play sine Card");
  const streams = () => server.pactl("list", "short", "sink-inputs");
  await expect.poll(streams).not.toBe("");
  await symlink(server.address.replace("unix:", ""), alsa.socket);
  await expect.poll(present).toHaveLength(2);
  await expect.poll(streams).toBe("");
  const { soundServer, rooms } = await app.status();
  expect(soundServer).toEqual({
    connected: true,
    kind: "pulseaudio",
    version: expect.any(String),
    problem: null,
  });
  expect(rooms.filter((room) => room.present).map(({ sink }) => sink)).toEqual(["card", "porch"]);
});

it("names a back end that does not exist, and a library that does not load", async () => {
  const folder = join(server.directory, "other");
  const env = {
    ...alsa.env,
    XDG_CONFIG_HOME: folder,
    XDG_RUNTIME_DIR: folder,
    ROOMTONE_PORTAUDIO: join(folder, "none.so"),
  };
  expect((await cliFor(env).attempt("--backend", "jack")).stderr).toContain(
    "auto, pulse or portaudio",
  );
  const other = await startRoomtone(env, { args: ["--backend", "portaudio"] });
  onTestFinished(() => other.stop().then(() => {}));
  expect((await other.status()).soundServer).toMatchObject({
    connected: false,
    problem: expect.stringContaining("none.so"),
  });
});

// The way of CoreAudio and WASAPI, with ALSA in their place.
it("lists and opens a new device by copies of the library, while another stays open", async () => {
  for (const [name, value] of Object.entries(alsa.env)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  findPortAudio("ALSA", {});
  silenceJack();
  const [file = ""] = /\/\S*libportaudio\S*/.exec(await readFile("/proc/self/maps", "utf8")) ?? [];
  const setup = { hostApi: "ALSA", file, copiesFolder: server.directory } as const;
  const [scanner, host] = [listingScanner(setup), new ListingHost(setup)];
  onTestFinished(() => host.close());
  const format = {
    sampleRate: 48_000,
    channelCount: 2,
    encoding: "float32",
    periodFrames: 1024,
    latencySeconds: 0.1,
  } as const;
  const plugIn = async (...names: string[]) => {
    alsa.setDevices(names.map((name) => ({ name, sink: "porch" })));
    libasound().snd_config_update_free_global();
    return (await scanner.scan()).devices.map(({ name }) => name);
  };

  expect(await plugIn("First")).not.toContain("Second");
  const first = await host.open("First", format);
  await expect(host.open("Second", format)).rejects.toThrow("It is gone");
  expect(await plugIn("Second", "First")).toContain("Second");
  const second = await host.open("Second", format);
  for (const output of [first, second]) await expect.poll(output.freeFrames).toBeGreaterThan(0);
});
