import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { hasSines, isSilent, peakAt, ROOMS, startHouse, untilReady } from "../support/house";
import { peakDb, sineDbOverTime, skew } from "../support/measure";
import { startRecording, type Recording } from "../support/recording";
import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { noise, sine, SOUND_SERVERS, type Signal } from "../support/sound-server";
import { judgeSound } from "../support/stalls";
import { waveOf } from "../support/wave";

const [MUSIC_HZ, BELL_HZ] = [1000, 3000];
const LOWERED_DB = -12.04;

describe.each(SOUND_SERVERS)("announcements on %s", (kind) => {
  let house: Awaited<ReturnType<typeof startHouse>>;
  let server: ReferenceServer;
  let app: Roomtone;
  let card: Recording;
  let den: Recording;
  let files = 0;

  async function fileOf(signal: Signal): Promise<string> {
    const path = join(house.server.directory, `-sound ${++files}.wav`);
    await writeFile(path, waveOf(signal));
    return path;
  }
  const bell = (seconds: number, frequencyHz = BELL_HZ) => fileOf(sine({ seconds, frequencyHz }));
  const untilOver = () =>
    expect.poll(async () => (await app.status()).rooms.some((one) => one.announcing)).toBe(false);
  const denVolume = () => house.server.pactl("get-sink-volume", "Den");
  const inDen = (levelsDb: Record<number, number | null>) =>
    den.until(([left]) => hasSines(left!, levelsDb));

  beforeAll(async () => {
    [house, server] = await Promise.all([startHouse(kind, "10 named"), startReferenceServer()]);
    // Integers, which clip where floats would not.
    await house.server.addCard({
      name: "Den",
      channelMap: ["front-left", "front-right"],
      format: "s32le",
      properties: { "device.description": "Den" },
    });
    app = await startRoomtone(house.server.env, { args: ["--server", server.url] });
    await untilReady(server, 5);
    card = await startRecording(house.server, "card");
    den = await startRecording(house.server, "Den");
    for (const [index, volume] of [80, 40, 60, 60].entries()) {
      await app.client.send({ type: "volume/set", target: ROOMS[index]!, volume });
    }
    await app.client.send({ type: "group/create", name: "Down", rooms: ["Front", "Rear"] });
  });

  beforeEach(async () => {
    await app.client.send({ type: "volume/set", target: "Den", volume: 30 });
    await expect.poll(denVolume).toContain(" 30%");
  });

  afterEach(async () => {
    await app.client.send({ type: "announce/stop", targets: [] });
    await server.command("stop");
    await card.until((window) => window.every(isSilent));
  });

  afterAll(async () => {
    await Promise.all([app?.stop(), card?.stop(), den?.stop()]);
    await Promise.all([server?.stop(), house?.server.stop()]);
  });

  it("plays whole and in step in the rooms named, each with its delay, and in no other", async () => {
    await app.run("delay", "Centre", "40");
    const signal = noise({ seconds: 0.75 });
    const file = await fileOf(signal);
    const start = card.frames;
    await judgeSound(card, async () => {
      const from = card.frames;
      await app.run("announce", "Down", "Centre", "--file", file);
      await untilOver();
      const audio = card.all(from);
      expect(skew(audio[0]!, audio[2]!, 48_000).p95Us).toBeLessThan(21);
      expect(skew(audio[4]!, audio[0]!, 48_000).signedMedianUs).toBeCloseTo(40_000, -2);
      for (const samples of [audio[0]!, audio[4]!]) {
        const [first, last] = [samples.findIndex(Boolean), samples.findLastIndex(Boolean)];
        expect(last - first).toBeGreaterThanOrEqual(signal.seconds * signal.rate - 2);
      }
    });
    expect(isSilent(card.all(start)[6]!)).toBe(true);
    await app.run("delay", "Centre", "0");
  });

  it("lowers the music under it, and gives a group's rooms their shares of its volume", async () => {
    await server.command(`play sine ${MUSIC_HZ} Front Rear Side`);
    await card.until(([front]) => hasSines(front!, { [MUSIC_HZ]: peakAt(80) }));
    await app.run("announce", "Down", "--file", await bell(1), "--volume", "100%");
    await card.until(
      ([front, , rear, , , , side]) =>
        hasSines(front!, { [MUSIC_HZ]: peakAt(80) + LOWERED_DB, [BELL_HZ]: peakAt(100) }) &&
        hasSines(rear!, { [MUSIC_HZ]: peakAt(40) + LOWERED_DB, [BELL_HZ]: peakAt(50) }) &&
        hasSines(side!, { [MUSIC_HZ]: peakAt(60), [BELL_HZ]: null }),
    );
    await card.until(([front]) => hasSines(front!, { [MUSIC_HZ]: peakAt(80), [BELL_HZ]: null }));
    expect(await app.group("Down")).toMatchObject({ level: 80 });
  });

  it("is louder than its room's output allows, and the music never is", async () => {
    await server.command(`play sine ${MUSIC_HZ} Den`);
    await inDen({ [MUSIC_HZ]: peakAt(30) });
    const from = den.frames;
    await app.run("announce", "Den", "--file", await bell(1), "--volume", "70");
    await inDen({ [MUSIC_HZ]: peakAt(30) + LOWERED_DB, [BELL_HZ]: peakAt(70) });
    expect((await app.room("Den"))?.volume).toBe(30);
    await inDen({ [MUSIC_HZ]: peakAt(30), [BELL_HZ]: null });
    const loudestDb = Math.max(...sineDbOverTime(den.all(from)[0]!, MUSIC_HZ));
    expect(loudestDb).toBeLessThan(peakAt(30) + 1);
    expect(await denVolume()).toContain(" 30%");
    expect(server.players().find(({ name }) => name === "Den")?.volume).toBe(30);
  });

  it("lets a volume key move the room by its step meanwhile", async () => {
    await app.run("announce", "Den", "--file", await bell(20), "--volume", "70");
    await inDen({ [BELL_HZ]: peakAt(70) });
    await house.server.pactl("set-sink-volume", "Den", "-5%");
    await inDen({ [BELL_HZ]: peakAt(65) });
    await app.run("announce", "--stop");
    await expect.poll(denVolume).toContain(" 25%");
    expect((await app.room("Den"))?.volume).toBe(25);
  });

  it("does not turn up an app that plays straight to the output, and says so", async () => {
    const playback = house.server.paplay("Den", sine({ seconds: 60, frequencyHz: 500 }));
    await inDen({ 500: peakAt(30) });
    const from = den.frames;
    const { stderr } = await app.attempt(
      "announce",
      "Den",
      "--file",
      await bell(0.5),
      "--volume=70",
    );
    expect(stderr).toMatch(/^Den plays it quieter than 70, since an app/);
    await untilOver();
    const [left] = den.all(from);
    expect(Math.max(...sineDbOverTime(left!, BELL_HZ))).toBeGreaterThan(peakAt(30));
    expect(Math.max(...sineDbOverTime(left!, 500))).toBeLessThan(peakAt(30) + 1);
    await playback.stop();
  });

  it("respects mute and maximum", async () => {
    await app.run("mute", "Centre");
    await app.run("room", "max-volume", "Side", "70");
    const from = card.frames;
    const words = ["Centre", "Side", "--file", await bell(0.5), "--volume", "100"];
    const { stderr } = await app.attempt("announce", ...words);
    expect(stderr).toBe("Centre is muted\nSide plays it at 70, its maximum\n");
    await untilOver();
    const audio = card.all(from);
    expect(isSilent(audio[4]!)).toBe(true);
    expect(peakDb(audio[6]!)).toBeCloseTo(peakAt(70), 0);
    await app.run("mute", "Centre", "off");
  });

  it("queues those that share a room, in order, and no others", async () => {
    const from = card.frames;
    for (const [targets, hertz] of [
      [["Front"], 2000],
      [["Down"], 4000],
      [["Side"], 6000],
    ] as const) {
      const file = await bell(0.8, hertz);
      await app.client.send({ type: "announce/file", targets: [...targets], file });
    }
    await untilOver();
    const audio = card.all(from);
    const spanOf = (channel: number, hertz: number) => {
      const heard = sineDbOverTime(audio[channel]!, hertz).map((level) => level > -35);
      return { start: heard.indexOf(true), end: heard.lastIndexOf(true) };
    };
    const [first, second, apart] = [spanOf(0, 2000), spanOf(0, 4000), spanOf(6, 6000)];
    expect(first.start).toBeGreaterThan(0);
    expect(second.start).toBeGreaterThan(first.end);
    expect(second.end - second.start).toBeGreaterThanOrEqual(78);
    expect(spanOf(2, 4000).start).toBeCloseTo(second.start, -0.5);
    expect(apart.start).toBeGreaterThan(0);
    expect(apart.start).toBeLessThan(first.end);
  });

  it("speaks a text that looks like an option, and refuses in one line", async () => {
    await app.run("announce", "Front", "--say", "--help");
    await card.until(([front]) => peakDb(front!) > -30);
    for (const [words, reason] of [
      [["Front", "--file", "/no/such.wav"], "There is no file /no/such.wav"],
      [["Attic", "--say", "Hi"], 'There is no room or group named "Attic"'],
      [["card", "--say", "Hi"], "is switched off"],
      [["Front", "--say", "Hi", "--volume", "101"], "from 0 to 100"],
      [["Front"], "Give one of"],
      [["--say", "Hi"], "Name a room"],
    ] as const) {
      const { code, stderr } = await app.attempt("announce", ...words);
      expect([code, stderr.trim().split("\n")]).toEqual([1, [expect.stringContaining(reason)]]);
    }
  });

  it.each(["SIGTERM", "SIGKILL"] as const)(
    "leaves no output turned up after %s",
    async (signal) => {
      await app.run("announce", "Den", "--file", await bell(20), "--volume", "70");
      await inDen({ [BELL_HZ]: peakAt(70) });
      await expect
        .poll(async () => JSON.stringify(await app.storedSettings()))
        .toContain('"outputHad":{"volume":70,"muted":false,"sink":"Den"');
      await app.stop(signal);
      expect(await denVolume()).toContain(signal === "SIGTERM" ? " 30%" : " 70%");
      app = await startRoomtone(house.server.env);
      await expect.poll(denVolume).toContain(" 30%");
      expect((await app.room("Den"))?.volume).toBe(30);
    },
  );
});
