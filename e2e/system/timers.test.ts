import { describe, expect, it, onTestFinished } from "vitest";
import type { ServerKind } from "../../src/main/app/demo/private-server";
import { inHours } from "../support/clock-time";
import { isSilent, peakAt, playsAt, startHouse, untilReady } from "../support/house";
import { peakDb, sineDbOverTime } from "../support/measure";
import { startRecording } from "../support/recording";
import { startReferenceServer } from "../support/reference-server";
import { startRoomtone } from "../support/roomtone";
import { sine, SOUND_SERVERS } from "../support/sound-server";

/** In zones this far apart, it is never night in both. */
const [HERE, FAR_AWAY] = ["UTC", "Etc/GMT-12"];

async function start(kind: ServerKind) {
  const [{ server }, reference] = await Promise.all([
    startHouse(kind, "5.1"),
    startReferenceServer(),
  ]);
  onTestFinished(server.stop);
  onTestFinished(() => reference.stop());
  const card = await startRecording(server, "card");
  onTestFinished(card.stop);
  const launch = async (TZ: string) => {
    const started = await startRoomtone(
      { ...server.env, TZ },
      { args: ["--server", reference.url] },
    );
    onTestFinished(() => started.stop().then(() => {}));
    await untilReady(reference, 3);
    return started;
  };
  const app = await launch(HERE);
  await app.client.send({ type: "volume/set", target: "Front", volume: 80 });
  await app.client.send({ type: "volume/set", target: "Rear", volume: 40 });
  await app.client.send({ type: "group/create", name: "Down", rooms: ["Front", "Rear"] });
  return { server, reference, card, app, launch };
}

describe.each(SOUND_SERVERS)("on %s", (kind) => {
  it("a sleep timer fades out a server and an app, mutes, and leaves the volumes", async () => {
    const { server, reference, card, app } = await start(kind);
    await reference.command("play sine 1000 Front");
    server.paplay("pair2", sine({ seconds: 60, frequencyHz: 1000 }));
    await card.until(playsAt([80, 40]));
    const from = card.frames;
    expect(await app.run("sleep", "Down", "5s")).toMatch(/^Down: Sleeps at \d\d:\d\d$/);
    await expect.poll(() => app.group("Down")).toMatchObject({ muted: true });
    await expect.poll(() => server.pactl("get-sink-volume", "pair2")).toContain(" 40%");
    await card.until((window) => window.every(isSilent));
    const audio = card.all(from);
    for (const [samples, volume] of [
      [audio[0]!, 80],
      [audio[2]!, 40],
    ] as const) {
      const belowDb = sineDbOverTime(samples, 1000).map((db) => peakAt(volume) - db);
      // For 50 ms, which the edge of a gap does not last.
      const firstWithin = (least: number, most: number) =>
        belowDb.findIndex((_, at) =>
          belowDb.slice(at, at + 5).every((db) => db > least && db < most),
        );
      const [begun, faded] = [firstWithin(2, 15), firstWithin(20, 70)];
      expect(begun).toBeGreaterThan(0);
      expect(faded).toBeGreaterThan(begun);
      expect(Math.min(...belowDb.slice(faded))).toBeGreaterThan(19);
    }
    await app.run("mute", "Down", "off");
    await card.until(playsAt([80, 40]));

    await app.client.send({ type: "sleep/set", target: "Rear", seconds: 3 });
    await expect.poll(async () => (await app.room("Rear"))?.volume).toBeLessThan(40);
    await app.stop();
    expect(await server.pactl("get-sink-volume", "pair2")).toContain(" 40%");
  });
});

it("a crash in a fade loses no volume", async () => {
  const { server, app, launch } = await start("pulseaudio");
  await app.client.send({ type: "sleep/set", target: "Rear", seconds: 6 });
  await expect.poll(async () => JSON.stringify(await app.storedSettings())).toContain("fadedShare");
  await app.stop("SIGKILL");
  await server.pactl("set-sink-volume", "pair2", "-1%");
  const again = await launch(HERE);
  await again.client.send({ type: "sleep/set", target: "Rear", seconds: null });
  await expect.poll(() => server.pactl("get-sink-volume", "pair2")).toContain(" 40%");
});

it("quiet hours hold through a restart, keep the ratios, and end with nothing louder", async () => {
  const { server, reference, card, app, launch } = await start("pulseaudio");
  await reference.command("play sine 1000 Front Rear");
  await card.until(playsAt([80, 40]));
  await app.run("quiet-hours", "Front", `${inHours(-1, HERE)}-${inHours(1, HERE)}`, "--max", "20%");
  await card.until(playsAt([20, 40]));

  const from = card.frames;
  await reference.command("volume Front 90");
  await app.stop();
  const again = await launch(HERE);
  expect(await again.run("status")).toMatch(/Front +20 .*quiet until/);
  await again.stop();
  const morning = await launch(FAR_AWAY);
  await reference.command("play sine 1000 Front Rear");
  await card.until(playsAt([20, 40]));
  expect(await morning.room("Front")).toMatchObject({ volume: 20, quietHours: { active: false } });
  expect(await morning.group("Down")).toMatchObject({
    level: 80,
    members: [{ ratio: 1 }, { ratio: 0.5 }],
  });
  expect(peakDb(card.all(from)[0]!)).toBeLessThan(peakAt(20) + 0.5);

  await server.pactl("set-sink-volume", "pair1", "25%");
  await card.until(playsAt([25, 40]));
});
