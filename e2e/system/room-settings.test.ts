import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { isSilent, peakAt, playsAt, startHouse, untilReady, withRecording } from "../support/house";
import { peakDb } from "../support/measure";
import { startRecording, type Recording } from "../support/recording";
import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { SOUND_SERVERS } from "../support/sound-server";

describe.each(SOUND_SERVERS)("a room's settings on %s", (kind) => {
  let house: Awaited<ReturnType<typeof startHouse>>;
  let reference: ReferenceServer;
  let app: Roomtone;
  let card: Recording;

  const sinkVolume = async (sink: string): Promise<number> =>
    Number(/(\d+)%/.exec(await house.server.pactl("get-sink-volume", sink))?.[1]);
  const peaksAt = (channel: number, db: number) => (window: Float32Array[]) =>
    Math.abs(peakDb(window[channel]!) - db) < 0.1;
  const player = (name: string) => reference.players().find((each) => each.name === name);

  beforeAll(async () => {
    [house, reference] = await Promise.all([startHouse(kind, "10 named"), startReferenceServer()]);
    await house.server.addCard({
      name: "dac",
      channelMap: ["left", "right"],
      properties: { "device.description": "Study" },
    });
    app = await startRoomtone(house.server.env, { args: ["--server", reference.url] });
    await untilReady(reference, 5);
    for (const { id } of (await app.status()).rooms) {
      await app.client.send({ type: "room/volume-control", room: id, control: "app" });
    }
    await reference.command("play sine");
    card = await startRecording(house.server, "card");
  });

  afterAll(async () => {
    await Promise.all([card.stop(), app.stop()]);
    await Promise.all([reference.stop(), house.server.stop()]);
    expect(reference.nonCompliance).toEqual([]);
  });

  it("lets nothing exceed the maximum: not a command, a server or a group", async () => {
    const start = card.frames;
    await app.run("room", "max-volume", "Front", "40");
    await app.run("group", "create", "Both", "Front", "Centre");
    await app.run("volume", "Both", "90");
    await card.until(playsAt([40, 25, 90], "app"));
    await app.run("volume", "Both", "25");
    await reference.command("volume Front 100");
    await expect.poll(() => player("Front")?.volume).toBe(40);
    await app.run("volume", "Front", "+50");
    await card.until(playsAt([40, 25, 25], "app"));
    expect(peakDb(card.all(start)[0]!)).toBeLessThan(peakAt(40, "app") + 0.05);
    await app.run("group", "delete", "Both");
  });

  it("hands the volume to the device and back, never louder, and follows it both ways", () =>
    withRecording(house.server, "dac", async (dac) => {
      await dac.until(playsAt([25], "app"));
      await app.run("room", "volume-control", "Study", "device");
      await expect.poll(() => sinkVolume("dac")).toBe(50);
      await dac.take(0.5);
      await dac.until(playsAt([25], "app"));
      expect(peakDb(dac.all()[0]!)).toBeLessThan(peakAt(25, "app") + 0.05);

      await reference.command("volume Study 30");
      await dac.until(peaksAt(0, 20 * Math.log10(0.5 * 0.3 ** 3)));
      await house.server.pactl("set-sink-volume", "dac", "50%");
      await expect.poll(() => player("Study")?.volume).toBe(50);

      await app.run("room", "volume-control", "Study", "app");
      await dac.take(0.3);
      await dac.until(playsAt([25], "app"));
      expect(peakDb(dac.all()[0]!)).toBeLessThan(peakAt(25, "app") + 0.05);
      await house.server.pactl("set-sink-volume", "dac", "100%");
      await app.run("volume", "Study", "25");
    }));

  it("asks before a fixed volume, and then tells the server that there is none", async () => {
    const asked = await app.attempt("room", "volume-control", "Rear", "fixed");
    expect(asked.stderr).toMatch(/^Rear will play at full scale.*--yes\n$/);
    await app.run("room", "volume-control", "Rear", "fixed", "--yes");
    await card.until(peaksAt(2, peakAt(100, "app")));
    expect((await app.attempt("volume", "Rear", "10")).stderr).toBe("Rear has a fixed volume\n");
    await app.run("room", "volume-control", "Rear", "app");
    await card.until(peaksAt(2, peakAt(25, "app")));
  });

  it("falls back to its own gain on an output whose volume is shared, and says so", async () => {
    const master = (await app.status()).offRooms.find(({ sink }) => sink === "card");
    expect(master?.settings.volumeControlNotice).toMatch(/would change its pairs too/);
    expect(await sinkVolume("card")).toBe(100);
  });

  it("lowers an output to its ceiling", async () => {
    await app.run("room", "device-ceiling", "Centre", "50");
    await expect.poll(() => sinkVolume("pair3")).toBe(50);
    await app.run("room", "device-ceiling", "Centre", "none");
    await house.server.pactl("set-sink-volume", "pair3", "100%");
  });

  it("reports how it plays", async () => {
    const { clock, playback } = JSON.parse(await app.run("room", "details", "Front"));
    expect(Math.abs(clock.driftPpm)).toBeLessThan(200);
    expect(playback.bufferMs).toBeGreaterThan(500);
    expect(Math.abs(playback.syncErrorUs)).toBeLessThan(3000);
  });

  it("plays clicks in the chosen rooms, earlier where there is a delay", async () => {
    await app.run("delay", "Rear", "40");
    await app.run("room", "clicks", "Front", "Rear");
    await card.until((window) => isSilent(window[0]!) && isSilent(window[2]!));
    const onset = (samples: Float32Array) =>
      samples.findIndex((sample) => Math.abs(sample) > 0.005);
    const [front, , rear, , centre] = await card.until(
      (window) => onset(window[2]!) > 480 && onset(window[0]!) > 2400,
      undefined,
      0.3,
    );
    expect(Math.abs(onset(front!) - onset(rear!) - 40 * 48)).toBeLessThanOrEqual(2);
    expect(isSilent(centre!)).toBe(false);
    await app.run("room", "clicks");
  });

  it("moves to another output mid-song as the same player, and keeps it awake afterwards", async () => {
    const before = await app.room("Side");
    await app.run("volume", "Side", "60");
    await app.run("room", "move", "Side", "dac");
    await withRecording(house.server, "dac", (dac) => dac.until(playsAt([60], "app")));
    await card.until((window) => isSilent(window[6]!));
    const { id, clientId } = before!;
    expect(await app.room("Side")).toMatchObject({ id, clientId, sink: "dac", connected: true });

    await app.run("room", "keep-awake", "Side", "600");
    await reference.command("stop");
    const writers = async (): Promise<number> =>
      (await house.server.pactl("list", "sink-inputs")).split('media.name = "Rooms"').length - 1;
    await expect.poll(writers).toBe(1);
    await card.take(0.5);
    expect(await writers()).toBe(1);
  });
});
