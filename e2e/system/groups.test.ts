import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from "vitest";
import type { AppState } from "../../src/shared/state";
import {
  furnish,
  isCleanTone,
  isSilent,
  peakAt,
  playsAt,
  ROOMS,
  startHouse,
  untilReady,
  withRecording,
} from "../support/house";
import { loudestDb, peakDb, skew } from "../support/measure";
import { startReferenceServer } from "../support/reference-server";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { noise, sine, SOUND_SERVERS, type Playback, type Signal } from "../support/sound-server";
import { judgeSound } from "../support/stalls";

const NEW_NAME = "Zoë's $1 & #2=家";
const RATE = 48_000;
const TONE = sine({ seconds: 60, peakDb: 20 * Math.log10(0.5), frequencyHz: 440 });

describe.each(SOUND_SERVERS)("groups on %s", (kind) => {
  let house: Awaited<ReturnType<typeof startHouse>>;
  let app: Roomtone;
  let playbacks: Playback[] = [];

  const sinkOf = async (name = "House"): Promise<string> => (await app.group(name))!.sink!;
  const volumes = async (): Promise<number[]> =>
    (await app.status()).rooms.slice(0, 4).map(({ volume }) => volume);
  const groupSinks = async (): Promise<string[]> =>
    (await house.server.sinkNames()).filter((name) => name.startsWith("roomtone"));
  const defaultSink = (): Promise<string> => house.server.pactl("get-default-sink");
  const record: <T>(listen: Parameters<typeof withRecording<T>>[2]) => Promise<T> = (listen) =>
    withRecording(house.server, "card", listen);
  const play = (sink: string | null, signal: Signal): Playback => {
    playbacks.push(house.server.paplay(sink, signal));
    return playbacks.at(-1)!;
  };

  beforeAll(async () => {
    house = await startHouse(kind, "10 named");
    app = await startRoomtone(house.server.env);
  });

  beforeEach(async () => {
    const { client } = app;
    for (const { id, kind } of (await app.status()).groups) {
      if (kind === "saved") await client.send({ type: "group/delete", group: id });
    }
    for (const [index, volume] of [80, 40, 20, 60].entries()) {
      await client.send({ type: "volume/set", target: ROOMS[index]!, volume });
      await client.send({ type: "room/delay", room: ROOMS[index]!, delayMs: 0 });
    }
    await client.send({ type: "group/create", name: "House", rooms: [...ROOMS] });
  });

  afterEach(async () => {
    await Promise.all(playbacks.map((playback) => playback.stop()));
    playbacks = [];
    // Deleting a group that still has an app turns down the output that the app would fall to.
    await expect.poll(async () => (await app.status()).mixer.apps).toEqual([]);
  });

  afterAll(async () => {
    await app.stop();
    await house.server.stop();
  });

  it("plays an app's sound in every room at its gain, with the level applied once", () =>
    record(async (recording) => {
      play(await sinkOf(), TONE);
      await recording.until(playsAt([80, 40, 20, 60]));
      expect(await app.room("Rear")).toMatchObject({ source: { kind: "group", name: "House" } });
      await recording.until((window) => isCleanTone(window[0]!), undefined, 1);

      await app.run("volume", "House", "20");
      await app.run("volume", "Rear", "25");
      await recording.until(playsAt([20, 25, 5, 15]));
      await house.server.pactl("set-sink-volume", await sinkOf(), "84%");
      await recording.until(playsAt([84, 100, 21, 63]));
      expect((await app.group("House"))?.members[1]).toMatchObject({ ratio: 1.25, clamped: true });
      // By power: where a stall has cut the app's sound, the resampler rings by up to 1.2 dB.
      const [front] = recording.all();
      expect(loudestDb(front!, 0.025, RATE)).toBeLessThan(peakAt(84) - 10 * Math.log10(2) + 0.05);
      expect(peakDb(front!)).toBeLessThan(peakAt(84) + 1.5);

      await house.server.pactl("set-sink-mute", await sinkOf(), "1");
      await recording.until(playsAt([0, 0, 0, 0]));
      await app.run("mute", "House", "off");
      await recording.until(playsAt([84, 100, 21, 63]));
      await expect
        .poll(async () => house.server.pactl("get-sink-mute", await sinkOf()))
        .toMatch(/no/);
    }));

  if (kind === "pipewire")
    it("plays although its recording has lost its link while it was idle", () =>
      record(async (recording) => {
        const sink = await sinkOf();
        const linkIds = async () => {
          const links = await house.server.run("pw-link", "-olI", `${sink}:monitor`);
          return Array.from(
            links.matchAll(/(\d+) +\|-> +\d+ Roomtone:input_F[LR]/g),
            ([, id]) => id!,
          );
        };
        await expect.poll(linkIds).toHaveLength(2);
        await Promise.all((await linkIds()).map((id) => house.server.run("pw-link", "-d", id)));
        play(sink, TONE);
        await recording.until(playsAt([80, 40, 20, 60]));
      }));

  it("follows its sink's volume, as the volume keys set it, before anything has played", async () => {
    await house.server.pactl("set-sink-volume", await sinkOf(), "+10%");
    await expect.poll(volumes).toEqual([90, 45, 23, 68]);
  });

  it("keeps the rooms in step, each with its delay, and lets go of the card afterwards", async () => {
    await app.run("delay", "Side", "25");
    await record(async (recording) => {
      const playback = play(await sinkOf(), noise({ seconds: 60 }));
      await recording.until((window) => !window.slice(0, 8).some(isSilent));
      await judgeSound(recording, async () => {
        const audio = await recording.take(2);
        expect(skew(audio[0]!, audio[2]!, RATE).p95Us).toBeLessThan(21);
        expect(skew(audio[0]!, audio[4]!, RATE).p95Us).toBeLessThan(21);
        // A speed that is being corrected by 1,000 ppm changes that delay by 25 µs.
        expect(skew(audio[6]!, audio[0]!, RATE).medianUs).toBeCloseTo(25_000, -2);
      });
      await playback.stop();
    });
    const streams = (): Promise<string> => house.server.pactl("list", "sink-inputs");
    await expect.poll(streams).not.toContain("Roomtone");
    expect((await app.group("House"))?.latencyMs).toBeGreaterThanOrEqual(51 + 25);
  });

  it("tells a watcher of a move once, and leaves the sink at the last level asked for", async () => {
    const seen: AppState[] = [];
    const watching = (async () => {
      for await (const state of app.client.watch()) {
        seen.push(state);
        if (state.rooms[0]?.delayMs === 1) break;
      }
    })();
    await expect.poll(() => seen.length).toBe(1);
    const levels = [70, 55, 100, 0, 31, 50];
    for (const volume of levels)
      await app.client.send({ type: "volume/set", target: "House", volume });
    await expect
      .poll(async () => house.server.pactl("get-sink-volume", await sinkOf()))
      .toMatch(/ 50%/);
    await app.run("delay", "Front", "1");
    await watching;
    const moves = seen.filter(({ rooms }) => rooms[0]?.delayMs === 0);
    expect(moves.map(({ groups }) => groups[0]?.level)).toEqual([80, ...levels]);
  });

  it("is the default output on request, through a rename, a crash and a quit", async () => {
    await house.server.pactl("set-default-sink", "pair3");
    await expect.poll(defaultSink).toBe("pair3");
    await app.run("group", "play-here", "House", "on");
    await app.run("group", "play-here", "House", "off");
    expect(await defaultSink()).toBe("pair3");

    await app.run("group", "play-here", "House", "on");
    play(null, TONE);
    await record((recording) => recording.until(playsAt([80, 40, 20, 60])));
    await app.run("group", "rename", "House", NEW_NAME);
    const sink = await sinkOf(NEW_NAME);
    expect([await groupSinks(), await defaultSink()]).toEqual([[sink], sink]);
    expect(await house.server.pactl("list", "sinks")).toContain(`Description: ${NEW_NAME}\n`);
    await record((recording) => recording.until(playsAt([80, 40, 20, 60])));

    await expect.poll(app.storedSettings).toMatchObject({ groups: [{ name: NEW_NAME }] });
    await app.stop("SIGKILL");
    app = await startRoomtone(house.server.env);
    expect(await groupSinks()).toEqual([sink]);
    await record((recording) => recording.until(playsAt([80, 40, 20, 60])));
    await playbacks.pop()!.stop();
    await expect.poll(async () => (await app.status()).mixer.apps).toEqual([]);
    await app.run("volume", NEW_NAME, "0");
    await app.run("quit");
    expect([await groupSinks(), await defaultSink()]).toEqual([[], "pair3"]);

    app = await startRoomtone(house.server.env);
    await app.run("volume", NEW_NAME, "80");
    expect(await volumes()).toEqual([80, 40, 20, 60]);
  });

  it("gives the default back to an output that was unplugged meanwhile, once it returns", async () => {
    const plug = () => house.server.addCard({ name: "headphones", channelMap: ["left", "right"] });
    let headphones = await plug();
    await house.server.pactl("set-default-sink", "headphones");
    await expect
      .poll(async () => (await app.status()).mixer.outputs.find((one) => one.isDefault)?.id)
      .toBe("headphones");
    await app.run("group", "play-here", "House", "on");
    await headphones.remove();
    await app.run("group", "play-here", "House", "off");
    expect(await defaultSink()).not.toMatch(/^roomtone_group/);
    headphones = await plug();
    await expect.poll(defaultSink).toBe("headphones");
    await headphones.remove();
  });

  it("never plays to an output that leads back into a group", async () => {
    const { server } = house;
    const loopback = await server.pactl(
      "load-module",
      "module-loopback",
      "source=card.monitor",
      `sink=${await sinkOf()}`,
    );
    try {
      await expect
        .poll(async () => (await app.room("Front"))?.problem)
        .toMatch(/back into a group/);
      await record(async (recording) => {
        play(await sinkOf(), TONE);
        await expect.poll(async () => (await app.group("House"))?.playing).toBe(true);
        expect((await recording.take(0.5)).every(isSilent)).toBe(true);
      });
    } finally {
      await server.pactl("unload-module", loopback);
    }
  });

  it("mirrors a server's group, and follows its moves", async () => {
    const reference = await startReferenceServer();
    try {
      await app.run("server", reference.url);
      await untilReady(reference, 4);
      await reference.command("play sine Front Rear");
      const live = async () => (await app.status()).groups.find(({ kind }) => kind === "live");
      await expect.poll(live).toMatchObject({ level: 80, members: [{ ratio: 1 }, { ratio: 0.5 }] });
      await Promise.all(["Rear 0", "Front 0"].map((words) => reference.command(`volume ${words}`)));
      await expect.poll(live).toMatchObject({ level: 0 });
      await app.run("volume", (await live())!.id, "60");
      await expect
        .poll(() =>
          ROOMS.map((room) => reference.players().find(({ name }) => name === room)?.volume),
        )
        .toEqual([60, 30, 20, 60]);
      expect(reference.nonCompliance).toEqual([]);
    } finally {
      await app.run("server", "none");
      await reference.stop();
    }
  });

  it("is back, and the default output again, after the sound server restarts", async () => {
    await app.run("group", "play-here", "House", "on");
    await house.server.restart();
    await furnish(house.server, "10 named");
    await expect.poll(() => app.group("House")).toMatchObject({ isDefault: true, level: 80 });
    play(null, TONE);
    await record((recording) => recording.until(playsAt([80, 40, 20, 60])));
  });
});
