import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { hasSines, isSilent, ROOMS, startHouse, untilReady } from "../support/house";
import { peakDb, sineDbOverTime, weakestSineDb } from "../support/measure";
import { startRecording, type Audio, type Recording } from "../support/recording";
import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { noise, sine, SOUND_SERVERS, type Playback, type Signal } from "../support/sound-server";
import { judgeSound } from "../support/stalls";

const MUSIC_HZ = 1000;
const [FULL_DB, LOWERED_DB] = [-6.02, -18.06];
const own = (frequencyHz: number, seconds = 60, peakDb = -12) =>
  sine({ seconds, frequencyHz, peakDb });

const BEEP: Signal = { seconds: 0.1, rate: 48_000, sampleAt: (at) => (at % 24 < 12 ? 0.5 : -0.5) };

function isSameMusic([front, , rear]: Audio): boolean {
  return !isSilent(rear!) && front!.every((sample, at) => sample === rear![at]);
}

describe.each(SOUND_SERVERS)("a room's sources on %s", (kind) => {
  let house: Awaited<ReturnType<typeof startHouse>>;
  let server: ReferenceServer;
  let app: Roomtone;
  let recording: Recording;
  let playbacks: Playback[] = [];

  async function play(group: string, signal: Signal): Promise<Playback> {
    playbacks.push(house.server.paplay((await app.group(group))!.sink, signal));
    return playbacks.at(-1)!;
  }
  const inFront = (levelsDb: Record<number, number | null>) =>
    recording.until(([front]) => hasSines(front!, levelsDb));
  const streams = () => house.server.pactl("list", "sink-inputs");

  /** Front leads the server's group. */
  async function playMusic(): Promise<void> {
    await server.command(`play sine ${MUSIC_HZ} Front Rear`);
    await recording.until(isSameMusic);
  }

  function expectMusicGoesOn(): void {
    const [front, rear] = ["Front", "Rear"].map((room) =>
      server.players().find(({ name }) => name === room),
    );
    expect(front).toMatchObject({ playing: true, group: rear?.group });
    expect(server.nonCompliance).toEqual([]);
  }

  beforeAll(async () => {
    [house, server] = await Promise.all([
      startHouse(kind, "14 AUX"),
      startReferenceServer({ musicAssistant: true }),
    ]);
    app = await startRoomtone(house.server.env, { args: ["--server", server.url] });
    await untilReady(server, 4);
    for (const target of ROOMS) await app.client.send({ type: "volume/set", target, volume: 100 });
    await app.client.send({ type: "group/create", name: "Desk", rooms: ["Front"] });
    await app.client.send({ type: "group/create", name: "Open", rooms: ["Front", "Side"] });
    recording = await startRecording(house.server, "card");
  });

  afterEach(async () => {
    await Promise.all([server.command("stop"), ...playbacks.map(({ stop }) => stop())]);
    playbacks = [];
    await expect
      .poll(async () => (await app.status()).groups.some(({ playing }) => playing))
      .toBe(false);
  });

  afterAll(async () => {
    await Promise.all([app?.stop(), recording?.stop()]);
    await Promise.all([server?.stop(), house?.server.stop()]);
  });

  /** By energy, which resampling keeps. Half a millisecond less would show. */
  function expectWholeBeep(samples: Float32Array): void {
    const heardFrames = samples.reduce((sum, sample) => sum + (sample / 0.5) ** 2, 0);
    expect(Math.abs(heardFrames - BEEP.seconds * BEEP.rate)).toBeLessThan(24);
  }

  it("has the whole of a beep into an idle group, from its first sample", async () => {
    const { pactl } = house.server;
    // As on a desktop. An idle sink that PulseAudio keeps running may play before it can be recorded.
    if (kind === "pulseaudio") {
      const module = await pactl("load-module", "module-suspend-on-idle", "timeout=0");
      onTestFinished(() => pactl("unload-module", module).then(() => {}));
    }
    await judgeSound(recording, async () => {
      await expect.poll(streams).not.toContain("Roomtone");
      const from = recording.frames;
      await play("Open", BEEP);
      await recording.until(([front]) => !isSilent(front!));
      await expect.poll(async () => (await app.group("Open"))?.playing).toBe(false);
      const [front, , , , , , side] = recording.all(from);
      expectWholeBeep(front!);
      expectWholeBeep(side!);
    });
  });

  it("lowers the music for a notification, and never cuts it", async () => {
    await playMusic();
    await judgeSound(recording, async () => {
      const from = recording.frames;
      await play("Desk", own(3000, 0.3));
      await inFront({ [MUSIC_HZ]: LOWERED_DB, 3000: -12 });
      expect((await app.room("Front"))?.source?.kind).toBe("server");
      await inFront({ [MUSIC_HZ]: FULL_DB, 3000: null });
      const [front, , rear] = recording.all(from);
      expect(weakestSineDb(rear!)).toBeGreaterThan(FULL_DB - 1);
      // Rear has the same samples of the music, so it shows how much of it each window can have.
      const [inLowered, inFull] = [front!, rear!].map((samples) =>
        sineDbOverTime(samples, MUSIC_HZ).map((db) => 10 ** ((db - LOWERED_DB) / 20)),
      );
      const share = 10 ** ((LOWERED_DB - FULL_DB) / 20);
      const lacks = inLowered!.map((level, at) => share * inFull![at]! - level);
      expect(Math.max(...lacks)).toBeLessThan(0.11);
    });
    expectMusicGoesOn();
  });

  it("fades the music out under a lasting sound, and back in on the same sample", async () => {
    await server.command("play noise Front Rear");
    await recording.until(([front]) => !isSilent(front!));
    const film = await play("Desk", own(15_000));
    await recording.until(([front]) => hasSines(front!, { 15_000: -12 }) && peakDb(front!) < -11.9);
    expect((await app.room("Front"))?.source).toEqual({ kind: "group", name: "Desk" });
    await recording.until(([, , rear]) => peakDb(rear!) > -20);
    expectMusicGoesOn();

    await film.stop();
    await recording.until(isSameMusic);
    expectMusicGoesOn();
  });

  it("takes no notice of a stream that holds only dither", async () => {
    await playMusic();
    await play("Desk", noise({ seconds: 60, peakDb: -86 }));
    await expect.poll(async () => (await app.status()).mixer.apps).toHaveLength(1);
    await judgeSound(recording, async () => {
      expect(isSameMusic(await recording.take(1.5))).toBe(true);
    });
    expect((await app.group("Desk"))?.playing).toBe(false);
  });

  it("plays two groups that share it, and never clips their sum", async () => {
    await play("Desk", own(500));
    await play("Open", own(3000));
    await inFront({ 500: -12, 3000: -12 });
    const from = recording.frames;
    await play("Desk", own(7000, 60, -3));
    await play("Open", own(11_000, 60, -3));
    await recording.until(([front]) => peakDb(front!) > -0.5);
    await recording.take(0.5);
    expect(peakDb(recording.all(from)[0]!)).toBeLessThanOrEqual(0);
  });

  if (kind === "pipewire") {
    it("shows no recording, for which a desktop would show its microphone icon", async () => {
      await play("Desk", own(500));
      await inFront({ 500: -12 });
      expect(await house.server.pactl("list", "source-outputs")).not.toContain("Roomtone");
    });

    it("neither gets nor changes the volume that is remembered for music players", async () => {
      const { launch, pactl, isEarlyPipeWire } = house.server;
      const player = async () =>
        (await streams()).split("Sink Input #").find((text) => text.includes('"Player"'));
      const start = () =>
        launch("pacat", "-d", "pair4", "-n", "Player", "--property=media.role=music", "/dev/zero");
      await expect.poll(streams).not.toContain("Roomtone");
      const first = start();
      await expect.poll(player).toBeDefined();
      await pactl("set-sink-input-volume", String(Number.parseInt((await player())!)), "30%");
      await expect.poll(player).toContain(" 30%");
      first.stop();
      await expect.poll(player).toBeUndefined();

      await playMusic();
      expect((await streams()).includes('media.role = "music"')).toBe(!(await isEarlyPipeWire()));
      onTestFinished(start().stop);
      await expect.poll(player).toContain(" 30%");
    });
  }

  if (kind === "pulseaudio") {
    it("is lowered by the sound server's rule for music", async () => {
      const { launch, pactl } = house.server;
      const rule = ["trigger_roles=phone", "ducking_roles=music", "volume=50%"];
      const module = await pactl("load-module", "module-role-ducking", ...rule);
      onTestFinished(() => pactl("unload-module", module).then(() => {}));
      await playMusic();
      const call = launch("pacat", "-d", "card", "--property=media.role=phone", "/dev/zero");
      await inFront({ [MUSIC_HZ]: FULL_DB - 18.06 });
      call.stop();
      await inFront({ [MUSIC_HZ]: FULL_DB });
    });
  }
});
