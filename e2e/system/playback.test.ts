import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import {
  furnish,
  isCleanTone,
  isSilent,
  playsAt,
  ROOMS,
  startHouse,
  untilReady,
  withRecording,
} from "../support/house";
import { peakDb, skew, tone } from "../support/measure";
import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { SOUND_SERVERS } from "../support/sound-server";
import { judgeSound } from "../support/stalls";

const RATE = 48_000;
const ALL = ROOMS.join(" ");

// On SIGUSR2, holds the main thread for two seconds and then says so.
const BLOCKER = `data:text/javascript,process.on("SIGUSR2", () => {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2000);
  console.log("unblocked");
})`.replaceAll("\n", "");

describe.each(SOUND_SERVERS)("a server's stream on %s", (kind) => {
  let house: Awaited<ReturnType<typeof startHouse>>;
  let reference: ReferenceServer;
  let app: Roomtone;

  const record: <T>(listen: Parameters<typeof withRecording<T>>[2]) => Promise<T> = (listen) =>
    withRecording(house.server, "card", listen);

  beforeAll(async () => {
    [house, reference] = await Promise.all([
      startHouse(kind, "7.1"),
      startReferenceServer({ ppm: 100 }),
    ]);
    app = await startRoomtone(house.server.env, {
      args: ["--server", reference.url],
      nodeArgs: ["--import", BLOCKER],
    });
  });

  beforeEach(async () => {
    await untilReady(reference, 4);
    await reference.command("stop");
    for (const target of ROOMS) {
      await app.client.send({ type: "volume/set", target, volume: 50 });
      await app.client.send({ type: "mute/set", target, muted: false });
      await app.client.send({ type: "room/delay", room: target, delayMs: 0 });
    }
  });

  afterAll(async () => {
    await app.stop();
    await Promise.all([reference.stop(), house.server.stop()]);
    expect(reference.nonCompliance).toEqual([]);
  });

  it("keeps a sine of -6 dBFS at volume 50 under -24 dBFS, from its first sample to its last", () =>
    record(async (recording) => {
      await reference.command(`play sine ${ALL}`);
      await recording.until(playsAt([50, 50, 50, 50]));
      await reference.command("clear");
      await recording.take(1);
      await recording.until(playsAt([50, 50, 50, 50]));
      await reference.command("stop");
      await recording.until((window) => window.every(isSilent));
      for (const channel of recording.all()) expect(peakDb(channel)).toBeLessThan(-24);
    }));

  it("plays four pairs on the same sample, and a delayed one that much earlier", () =>
    record(async (recording) => {
      await reference.command(`play noise ${ALL}`);
      await recording.until((window) => !window.some(isSilent));
      await judgeSound(recording, async () => {
        const audio = await recording.take(3);
        for (const channel of [2, 4, 6]) {
          expect(skew(audio[0]!, audio[channel]!, RATE).p95Us).toBeLessThan(21);
        }
      });

      await reference.command("delay Rear 30");
      const isAhead = (window: Float32Array[]): boolean =>
        Math.abs((skew(window[0]!, window[2]!, RATE).lagsUs[0] ?? 0) + 30_000) < 21;
      await recording.until(isAhead, undefined, 0.25);
      expect((await app.room("Rear"))?.delayMs).toBe(30);
    }));

  it("follows volume and mute from both sides, and tells the server", () =>
    record(async (recording) => {
      await reference.command(`play sine ${ALL}`);
      await reference.command("volume Front 100");
      await reference.command("mute Rear on");
      await app.run("volume", "Centre", "+25");
      await recording.until(playsAt([100, 0, 75, 50]));

      await app.run("volume", "Rear", "70");
      const reported = (): unknown[] =>
        ROOMS.map((room) => reference.players().find(({ name }) => name === room)).map((player) => [
          player?.volume,
          player?.muted,
        ]);
      await expect.poll(reported).toEqual([
        [100, false],
        [70, true],
        [75, false],
        [50, false],
      ]);
      expect(isSilent((await recording.take(0.2))[2]!)).toBe(true);
    }));

  it("applies a pair's own volume and mute", () =>
    record(async (recording) => {
      await reference.command(`play sine ${ALL}`);
      await house.server.pactl("set-sink-volume", "pair1", "25%");
      await house.server.pactl("set-sink-mute", "pair2", "1");
      await recording.until(playsAt([25, 0, 50, 50]));
    }));

  it("keeps left and right apart in every codec", () =>
    record(async (recording) => {
      await reference.command(`play stereo ${ALL}`);
      await reference.command("format Front pcm 48000 24");
      await reference.command("format Rear opus 48000 16");
      await reference.command("format Centre flac 44100 16");
      // From here on nothing is buffered in the former format.
      await reference.command("stop");
      await recording.until((window) => window.every(isSilent));
      await reference.command(`play stereo ${ALL}`);
      const codecs = async () => (await app.status()).rooms.map((room) => room.streamFormat?.codec);
      await expect.poll(codecs).toEqual(["pcm", "opus", "flac", "flac"]);
      await recording.until((window) => !window.some(isSilent));
      const pitches = (await recording.take(0.5)).map((channel) => tone(channel, RATE).frequencyHz);
      expect(pitches.map((hz) => 100 * Math.round(hz / 100))).toEqual(
        ROOMS.flatMap(() => [600, 1500]),
      );
      for (const room of ROOMS) await reference.command(`format ${room} flac 48000 24`);
    }));

  it("plays a clean tone in every codec, switched mid-stream", { timeout: 90_000 }, () =>
    record(async (recording) => {
      const formats = {
        Front: [
          ["pcm", 48_000, 16],
          ["flac", 44_100, 16],
        ],
        Rear: [
          ["pcm", 48_000, 24],
          ["flac", 48_000, 16],
        ],
        Centre: [
          ["pcm", 48_000, 32],
          ["pcm", 44_100, 24],
        ],
        Side: [
          ["opus", 48_000, 16],
          ["flac", 48_000, 24],
        ],
      } as const;
      await reference.command(`play sine ${ALL}`);
      await recording.until(playsAt([50, 50, 50, 50]));
      const start = recording.frames;
      for (const round of [0, 1] as const) {
        for (const room of ROOMS) {
          const [codec, sampleRate, bitDepth] = formats[room][round];
          await reference.command(`format ${room} ${codec} ${sampleRate} ${bitDepth}`);
          await expect
            .poll(async () => (await app.room(room))?.streamFormat)
            .toMatchObject({ codec, sampleRate, bitDepth });
        }
        // What was buffered in the old format plays first.
        await recording.take(2.5);
        await judgeSound(recording, async () => {
          const audio = await recording.take(1);
          ROOMS.forEach((room, index) => {
            const { thdnMedianDb, frequencyHz } = tone(audio[2 * index]!, RATE);
            expect(thdnMedianDb, room).toBeLessThan(formats[room][round][0] === "opus" ? -40 : -80);
            expect(frequencyHz, room).toBeCloseTo(997, -0.3);
          });
        });
      }
      // Between lossless formats of one rate, the switch itself cannot be heard. It is made before
      // any writer, and is judged on PulseAudio, whose recording survives a stall of the machine.
      if (kind === "pulseaudio") expect(tone(recording.all(start)[2]!, RATE).glitches).toBe(0);
      for (const room of ROOMS) await reference.command(`format ${room} flac 48000 24`);
    }),
  );

  it("plays on without a dropout while the main thread is blocked for two seconds", () =>
    record(async (recording) => {
      await reference.command(`play sine ${ALL}`);
      await judgeSound(recording, async () => {
        await recording.until((window) => window.every((channel) => isCleanTone(channel)));
        const start = recording.frames;
        const before = app.output().length;
        process.kill(app.pid, "SIGUSR2");
        await vi.waitUntil(() => app.output().includes("unblocked", before), 15_000);
        await recording.take(0.3);
        expect(tone(recording.all(start)[0]!, RATE).glitches).toBe(0);
      });
    }));

  it("leaks nothing when the card goes mid-song, and rejoins the song as the same players", async () => {
    const name = "spare";
    const spare = await house.server.addCard({ name, channelMap: ["left", "right"] });
    await expect.poll(() => app.room(name)).toBeDefined();
    await app.run("room", "switch", name, "off");
    await house.server.pactl("set-default-sink", name);
    const identities = async (): Promise<unknown> =>
      (await app.status()).rooms.map(({ id, name, clientId, connected }) => ({
        id,
        name,
        clientId,
        connected,
      }));
    await untilReady(reference, 4);
    const before = await identities();
    await reference.command(`play sine ${ALL}`);
    await record((recording) => recording.until(playsAt([50, 50, 50, 50])));

    await withRecording(house.server, name, async (recording) => {
      await house.card.remove();
      await expect.poll(async () => (await app.room("Front"))?.activity).toBe("unplugged");
      await recording.take(10);
      expect(recording.all().every(isSilent)).toBe(true);
    });
    expect(await identities()).toEqual(before);

    // PipeWire keeps the pairs of a card that has gone.
    if (kind === "pipewire") for (const pair of house.pairs) await pair.remove();
    Object.assign(house, await furnish(house.server, "7.1"));
    await record((recording) => recording.until(playsAt([50, 50, 50, 50])));
    expect(await identities()).toEqual(before);
    await spare.remove();
  });

  it("rejoins the song after the sound server is killed", async () => {
    await reference.command(`play sine ${ALL}`);
    await record((recording) => recording.until(playsAt([50, 50, 50, 50])));
    await house.server.kill();
    await expect.poll(async () => (await app.room("Front"))?.activity).toBe("no-sound-server");
    await house.server.restart();
    Object.assign(house, await furnish(house.server, "7.1"));
    await record((recording) => recording.until(playsAt([50, 50, 50, 50])));
  });
});
