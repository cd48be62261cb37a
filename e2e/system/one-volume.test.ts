import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { settingsFolder } from "../../src/main/base/folders";
import { STEREO } from "../support/channel-maps";
import { isSilent, peakAt, startHouse, untilReady, withRecording } from "../support/house";
import { peakDb } from "../support/measure";
import type { Audio } from "../support/recording";
import { startReferenceServer } from "../support/reference-server";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { sine, SOUND_SERVERS, startSoundServer, type SoundServer } from "../support/sound-server";
import { writeConfig } from "./pairs-rig";

const TONE = sine({ seconds: 40, peakDb: 20 * Math.log10(0.5) });

/** By room of the card, where null is silence. */
const peaksAre =
  (...peaks: (number | null)[]) =>
  (window: Audio) =>
    peaks.every((db, room) =>
      db === null ? isSilent(window[2 * room]!) : Math.abs(peakDb(window[2 * room]!) - db) < 0.15,
    );

describe.each(SOUND_SERVERS)("one volume for each room on %s", (kind) => {
  let server: SoundServer;
  let app: Roomtone;

  const hear = (sink: string, ...peaks: (number | null)[]) =>
    withRecording(server, sink, (recording) => recording.until(peaksAre(...peaks)));
  const sinkVolume = async (sink: string) =>
    Number(/(\d+)%/.exec(await server.pactl("get-sink-volume", sink))?.[1]);
  const setVolume = (target: string, volume: number) =>
    app.client.send({ type: "volume/set", target, volume });
  const setMuted = (target: string, muted: boolean) =>
    app.client.send({ type: "mute/set", target, muted });
  const playHere = (group: string) =>
    app.client.send({ type: "group/play-here", group, enabled: true });

  async function playTo(sink: string | null) {
    const playback = server.paplay(sink, TONE);
    await expect.poll(async () => (await app.status()).mixer.apps[0]?.place).toBeTruthy();
    return playback;
  }

  async function connect(players: number) {
    const reference = await startReferenceServer();
    onTestFinished(() => reference.stop());
    await app.client.send({ type: "server/set", address: reference.url });
    await untilReady(reference, players);
    return reference;
  }

  async function restart(meanwhile: () => Promise<unknown> = async () => {}) {
    await app.stop();
    await meanwhile();
    app = await startRoomtone(server.env);
  }

  beforeEach(async () => {
    ({ server } = await startHouse(kind, "7.1"));
    await server.addCard({
      name: "laptop",
      channelMap: STEREO,
      properties: { "device.description": "Laptop" },
    });
    await server.pactl("set-default-sink", "laptop");
    // PulseAudio would take a recording of the default output along to the next.
    if (kind === "pulseaudio") await server.pactl("set-default-source", "laptop.monitor");
    // PipeWire 1.4 shows no change to a virtual device that has never run.
    await server.paplay("laptop", sine({ seconds: 0.05 })).done;
    await server.pactl("set-sink-volume", "laptop", "80%");
    await expect.poll(() => sinkVolume("laptop")).toBe(80);
    app = await startRoomtone(server.env);
  });

  afterEach(async () => {
    await app.stop();
    await server.stop();
  });

  it("takes each output's volume, and is at 50 at most from a server's first sample", async () => {
    expect((await app.status()).rooms.map(({ volume }) => volume)).toEqual([
      100, 100, 100, 100, 80,
    ]);
    const reference = await connect(5);
    await setVolume("Rear", 70);
    expect([await sinkVolume("pair1"), await sinkVolume("laptop")]).toEqual([100, 80]);
    const [card, laptop] = await withRecording(server, "card", (card) =>
      withRecording(server, "laptop", async (laptop) => {
        await reference.command("play sine Front Rear Laptop");
        await expect.poll(() => sinkVolume("laptop")).toBe(50);
        await card.until(peaksAre(peakAt(50), peakAt(70), null));
        await laptop.until(peaksAre(peakAt(50)));
        return [card.all(), laptop.all()];
      }),
    );
    expect(Math.max(peakDb(card[0]!), peakDb(laptop[0]!))).toBeLessThan(peakAt(50) + 0.1);
    expect((await app.status()).rooms.map(({ volume }) => volume)).toEqual([50, 70, 100, 100, 50]);
  });

  it("leaves this computer's sound as it was on its own output, also across a restart", async () => {
    await playTo(null);
    await app.client.send({ type: "group/create", name: "All", rooms: ["Front", "Laptop"] });
    await playHere("All");
    await hear("card", peakAt(50), null);
    await hear("laptop", peakAt(80));
    await restart(async () => expect(await server.pactl("get-default-sink")).toBe("laptop"));
    expect(await app.group("All")).toMatchObject({ isDefault: true, level: 80 });
    await hear("card", peakAt(50), null);

    await app.run("group", "delete", "All");
    await hear("card", null);
    await app.run("group", "restore", "All");
    await hear("card", peakAt(50));
    await app.run("room", "play-here", "Rear");
    await hear("card", null, peakAt(50));
    await app.run("room", "play-here", "Rear", "off", "--yes");
    expect(await server.pactl("get-default-sink")).toBe("laptop");
  });

  it.each(["device", "app"] as const)(
    "under %s control, governs an app, a server and a group alike",
    async (control) => {
      const peak = (volume: number) => peakAt(volume, control);
      const reference = await connect(5);
      await app.client.send({ type: "room/volume-control", room: "Rear", control });
      await app.client.send({ type: "group/create", name: "Back", rooms: ["Rear"] });
      const sendApp = async (place: string) => {
        const playback = await playTo("laptop");
        await app.client.send({ type: "mixer/app/move", app: "paplay", place, louder: "allow" });
        return () => playback.stop();
      };
      const sendServer = async () => {
        await reference.command("play sine Rear");
        return () => reference.command("stop");
      };
      await withRecording(server, "card", async (card) => {
        for (const send of [() => sendApp("Rear"), () => sendApp("Back"), sendServer]) {
          await app.client.send({ type: "room/max-volume", room: "Rear", volume: 60 });
          await setVolume("Rear", 30);
          const stop = await send();
          await card.until(peaksAre(null, peak(30), null));
          await setVolume("Rear", 90);
          await card.until(peaksAre(null, peak(60)));
          await setMuted("Rear", true);
          await card.until(peaksAre(null, null));
          await setMuted("Rear", false);
          await card.until(peaksAre(null, peak(60)));
          await stop();
          await card.until(peaksAre(null, null));
          await expect.poll(async () => (await app.status()).mixer.apps).toEqual([]);
        }
        // By a resampler's ringing where the tone is cut.
        expect(peakDb(card.all()[2]!)).toBeLessThan(peak(60) + 1.5);
      });
    },
  );

  it("follows the volume keys, holds them to the maximum, and takes what changed while it was away", async () => {
    await playTo(null);
    await server.pactl("set-sink-volume", "@DEFAULT_SINK@", "-30%");
    await server.pactl("set-sink-mute", "@DEFAULT_SINK@", "1");
    await expect.poll(() => app.room("Laptop")).toMatchObject({ volume: 50, muted: true });
    await restart(async () => {
      await server.pactl("set-sink-volume", "laptop", "65%");
      await server.pactl("set-sink-mute", "laptop", "0");
    });
    expect(await app.room("Laptop")).toMatchObject({
      volume: 65,
      muted: false,
      apps: [{ name: "paplay", obeys: true }],
    });
    await app.run("room", "max-volume", "Laptop", "70");
    await server.pactl("set-sink-volume", "laptop", "95%");
    await expect.poll(() => sinkVolume("laptop")).toBe(70);
    await hear("laptop", peakAt(70));
  });

  it("holds a combine sink to the rooms under it, whatever their control", async () => {
    await server.pactl(
      "load-module",
      "module-combine-sink",
      "sink_name=both",
      "slaves=pair1,pair3",
    );
    const reference = await connect(6);
    await app.client.send({ type: "room/max-volume", room: "Front", volume: 20 });
    await setMuted("Centre", true);
    await setVolume("both", 100);
    await reference.command(`play sine ${(await app.room("both"))!.clientId}`);
    await hear("card", peakAt(20), null, null);
    await setMuted("Centre", false);
    await app.client.send({ type: "room/volume-control", room: "Centre", control: "app" });
    await app.client.send({ type: "room/max-volume", room: "Centre", volume: 10 });
    await withRecording(server, "card", (card) =>
      card.until((window) => Math.abs(peakDb(window[4]!) - peakAt(10, "app")) < 0.15),
    );
  });

  it("mutes all, also an app that goes round a room, and unmutes only that", async () => {
    await app.client.send({ type: "room/volume-control", room: "Rear", control: "app" });
    await setMuted("Side", true);
    await playTo("pair2");
    server.paplay("card", TONE);
    await expect
      .poll(() => app.room("Rear"))
      .toMatchObject({ apps: [{ name: "paplay", obeys: false }] });
    expect(await app.run("status")).toContain("paplay goes round this room's volume");
    await withRecording(server, "card", async (card) => {
      await card.until((window) => !isSilent(window[0]!));
      await app.run("mute-all");
      await card.until((window) => window.every(isSilent));
      await restart();
      await app.run("mute-all", "off");
      await card.until((window) => !isSilent(window[0]!) && !isSilent(window[2]!));
    });
    expect((await app.status()).rooms.filter(({ muted }) => muted)).toMatchObject([
      { name: "Side" },
    ]);
  });

  it("gives a split card's groups and loudness to its rooms, and back", async () => {
    await server.addCard({ name: "spare", properties: { "device.description": "Spare" } });
    await server.pactl("set-default-sink", "spare");
    await expect.poll(async () => (await app.status()).mixer.playsHere?.name).toBe("Spare");
    await setVolume("Spare", 40);
    await app.client.send({ type: "group/create", name: "All", rooms: ["Spare"] });
    await playHere("All");
    await playTo(null);
    const level = peakAt(40);
    await withRecording(server, "spare", async (spare) => {
      await spare.until(peaksAre(level, null));
      await app.run("split", "Spare");
      await spare.until(peaksAre(level, level, level, level));
      expect(await app.group("All")).toMatchObject({ level: 40, members: { length: 4 } });
      expect(await sinkVolume("spare")).toBe(100);
      await app.run("unsplit", "Spare");
      await spare.until(peaksAre(level, null));
      expect(Math.max(...spare.all().map(peakDb))).toBeLessThan(level + 1.5);
    });
  });

  it("says that a split card is the default or turned down, and moves that to the sliders", async () => {
    await server.pactl("set-default-sink", "card");
    await playTo("pair1");
    await setVolume("Front", 80);
    await server.pactl("set-sink-volume", "card", "50%");
    await expect
      .poll(() => app.run("status"))
      .toMatch(/plays to all of .*\n(.|\n)*Its card is turned down to 50%/);
    expect((await app.attempt("raise", "card")).stderr).toMatch(/would get louder/);
    await app.run("room", "play-here", "Laptop");
    await withRecording(server, "card", async (card) => {
      await app.run("raise", "card");
      await card.until(peaksAre(peakAt(40)));
      expect(peakDb(card.all()[0]!)).toBeLessThan(peakAt(40) + 0.1);
    });
    expect(await app.room("Front")).toMatchObject({ volume: 40, card: null });
  });

  it("sounds as before with the settings of format 1, also once the offer is accepted", async () => {
    const file = join(settingsFolder(server.env), "settings.json");
    await restart(async () => {
      const settings = JSON.parse(await readFile(file, "utf8"));
      for (const room of settings.rooms) {
        Object.assign(room, { volumeControl: "app", volume: 25, maxVolume: 64 });
        delete room.firstVolume;
        delete room.outputHad;
      }
      await writeFile(file, JSON.stringify(settings));
    });
    const reference = await connect(5);
    await reference.command("play sine");
    const level = peakAt(25, "app") + peakAt(80) - peakAt(100);
    await withRecording(server, "laptop", async (laptop) => {
      await laptop.until(peaksAre(level));
      await hear("card", peakAt(25, "app"));
      await app.run("one-volume", "yes");
      await expect.poll(() => sinkVolume("laptop")).toBe(40);
      await laptop.until(peaksAre(level));
      await hear("card", peakAt(25, "app"));
      expect(peakDb(laptop.all()[0]!)).toBeLessThan(level + 0.1);
    });
    expect(await app.room("Front")).toMatchObject({
      volume: 50,
      settings: { volumeControl: "device", isOffered: false, maxVolume: 80 },
    });
  });
});

it("lets no app raise a room or a group where volumes are flat, and still follows the keys", async () => {
  const server = await startSoundServer("pulseaudio");
  onTestFinished(() => server.stop());
  writeConfig(server, "pulse/daemon.conf", "flat-volumes = yes\n");
  await server.restart();
  await server.addCard({ name: "den", channelMap: STEREO });
  const app = await startRoomtone(server.env);
  onTestFinished(async () => {
    await app.stop();
  });
  await app.run("volume", "den", "30");
  await app.run("group", "create", "Both", "den");
  for (const sink of ["den", (await app.group("Both"))!.sink!]) {
    const volume = async () => /(\d+)%/.exec(await server.pactl("get-sink-volume", sink))?.[1];
    const playback = server.paplay(sink, TONE);
    // Only a flat volume includes the sink's.
    await expect.poll(async () => (await app.status()).mixer.apps).toMatchObject([{ volume: 30 }]);
    await server.pactl("set-sink-input-volume", (await app.status()).mixer.apps[0]!.id, "100%");
    await expect.poll(volume).toBe("30");
    expect(await app.room("den")).toMatchObject({ volume: 30 });
    await withRecording(server, "den", (den) => den.until((window) => !isSilent(window[0]!)));
    await server.pactl("set-sink-volume", sink, "+5%");
    await expect.poll(() => app.room("den")).toMatchObject({ volume: 35 });
    await app.run("volume", "den", "30");
    await app.run("volume", "Both", "30");
    await playback.stop();
    await expect.poll(async () => (await app.status()).mixer.apps).toEqual([]);
  }
});
