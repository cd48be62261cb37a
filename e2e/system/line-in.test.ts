// Inputs that play in the house, and sound that is offered to the reference server.

import { describe, expect, it, onTestFinished } from "vitest";
import type { ServerKind } from "../../src/main/app/demo/private-server";
import { hasSines, isCleanTone, isSilent, peakAt, startHouse } from "../support/house";
import { percentile } from "../support/measure";
import { startRecording } from "../support/recording";
import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import { startRoomtone } from "../support/roomtone";
import { sine, SOUND_SERVERS, type Signal } from "../support/sound-server";
import { judgeSound } from "../support/stalls";
import { latenessesMs, ticksHeardUs, ticksIn } from "../support/ticks";
import { startTwoComputers } from "./speakers-rig";

const RECORD = sine({ seconds: 90, frequencyHz: 1000 });
const HUM = sine({ seconds: 90, frequencyHz: 100, peakDb: -60 });
const TICKS: Signal = {
  seconds: 60,
  rate: 48_000,
  sampleAt: (frame) => Math.exp(-(((frame % 48_000) - 24_000) ** 2) / 23) / 2,
};

/** What is played to the sink `wire` arrives at the input. */
async function startWithInput(kind: ServerKind, description = "Turntable") {
  const { server } = await startHouse(kind, "5.1");
  onTestFinished(server.stop);
  await server.addCard({ name: "wire", channelMap: ["front-left", "front-right"] });
  const plug = () =>
    server.pactl(
      "load-module",
      "module-remap-source",
      "source_name=line",
      "master=wire.monitor",
      `source_properties=device.description=${description}`,
    );
  const module = await plug();
  // PulseAudio would move the recording along with the default source.
  await server.pactl("set-default-source", "card.monitor");
  const recording = await startRecording(server, "card");
  onTestFinished(recording.stop);
  const launch = async () => {
    const started = await startRoomtone(server.env);
    onTestFinished(() => started.stop().then(() => {}));
    return started;
  };
  const app = await launch();
  await app.client.send({ type: "room/enable", room: "wire", enabled: false });
  const isRecorded = async () =>
    (await server.pactl("list", "source-outputs")).includes('media.name = "Line-in"');
  return {
    server,
    recording,
    app,
    launch,
    isRecorded,
    plug,
    unplug: () => server.pactl("unload-module", module),
  };
}

async function connectedTo(app: { run(...args: string[]): Promise<string> }, name: string) {
  const reference = await startReferenceServer({ ppm: 100, clockOffsetUs: 5e9 });
  onTestFinished(() => reference.stop());
  await app.run("server", reference.url);
  const client = () => reference.players().find((one) => one.name === name && one.connected);
  await expect.poll(client).toBeDefined();
  return { reference, client };
}

function lastSeconds({ recorded }: ReferenceServer, seconds: number): Float32Array {
  return Float32Array.from(
    recorded.slice(-Math.ceil(25 * seconds)).flatMap(({ samples }) => [...samples]),
  );
}

describe.each(SOUND_SERVERS)("on %s", (kind) => {
  it("an input plays to a group when it has a signal, also after a replug and a restart", async () => {
    const { server, recording, app, launch, isRecorded, plug, unplug } = await startWithInput(kind);
    await app.run("group", "create", "Down", "Front", "Rear");
    await app.run("volume", "Down", "100");
    await app.run("volume", "Rear", "50");
    expect(await isRecorded()).toBe(false);
    await app.run("line-in", "play", "turntable", "Down", "--auto");
    server.paplay("wire", HUM);
    await expect.poll(isRecorded).toBe(true);
    expect((await recording.take(1)).every(isSilent)).toBe(true);

    const isHeard = ([front, , rear, , centre]: Float32Array[]) =>
      hasSines(front!, { 1000: -6 }) && hasSines(rear!, { 1000: peakAt(50) }) && isSilent(centre!);
    server.paplay("wire", RECORD);
    await recording.until(isHeard);
    expect(await app.run("status")).toMatch(/Front .*Playing Turntable/);

    await unplug();
    await expect.poll(() => app.run("line-in")).toContain("Turntable: Unplugged");
    await recording.until((window) => window.every(isSilent));
    await plug();
    await recording.until(isHeard);
    await app.stop();
    await recording.until((window) => window.every(isSilent));
    const again = await launch();
    await recording.until(isHeard);
    await again.run("line-in", "stop", "Turntable");
    await recording.until((window) => window.every(isSilent));
    expect(await isRecorded()).toBe(false);
  });

  it("the reference server gets an input only once it asks, with true timestamps", async () => {
    const { server, app, isRecorded } = await startWithInput(kind);
    if (kind === "pipewire")
      await server.run("pw-metadata", "-n", "settings", "0", "clock.force-quantum", "512");
    const wire = await startRecording(server, "wire", 1);
    onTestFinished(wire.stop);
    await app.run("offer", "Turntable");
    const { reference, client } = await connectedTo(app, "Turntable");
    expect((await app.status()).rooms.map(({ clientId }) => clientId)).not.toContain(client()!.id);
    await reference.command("approve_source Turntable");
    const activity = async () => (await app.status()).offers[0]?.activity;
    await expect.poll(activity).toBe("ready");
    expect([await isRecorded(), reference.recorded]).toEqual([false, []]);

    const record = server.paplay("wire", RECORD);
    await reference.command("listen Turntable");
    await expect.poll(activity).toBe("sending");
    await expect
      .poll(() => reference.recorded.length > 25 && isCleanTone(lastSeconds(reference, 1)), {
        interval: 250,
      })
      .toBe(true);
    expect(hasSines(lastSeconds(reference, 0.1), { 1000: -6 })).toBe(true);
    await record.stop();

    await wire.until(([left]) => isSilent(left!));
    server.paplay("wire", TICKS);
    await judgeSound(wire, async () => {
      const from = reference.recorded.length + 12;
      const heardUs = await ticksHeardUs(wire, 4);
      const stampedUs = reference.recorded
        .slice(from)
        .flatMap(({ localUs, samples }) => ticksIn(samples).map((at) => localUs + at / 0.048));
      const latenesses = latenessesMs(stampedUs, heardUs);
      expect(latenesses.length).toBeGreaterThan(1);
      expect(Math.abs(percentile(latenesses, 50))).toBeLessThan(2);
    });

    await reference.command("listen Turntable off");
    await expect.poll(isRecorded).toBe(false);
    expect(await activity()).toBe("ready");
    expect(reference.nonCompliance).toEqual([]);
  });
});

it("a group's sink that a server listens to is not played here as well", async () => {
  const { server, recording, app } = await startWithInput("pulseaudio");
  await app.run("group", "create", "Desk", "Front");
  await app.run("volume", "Desk", "100");
  await app.run("offer", "Desk", "--name", "Computer");
  const { reference, client } = await connectedTo(app, "Computer");
  server.paplay((await app.group("Desk"))!.sink, RECORD);
  await reference.command("approve_source Computer");
  await expect.poll(() => client()?.isSource).toBe(true);
  await recording.until(([front]) => isCleanTone(front!));

  await reference.command("listen Computer");
  await expect
    .poll(
      () => reference.recorded.length > 25 && hasSines(lastSeconds(reference, 0.1), { 1000: -6 }),
      { interval: 250 },
    )
    .toBe(true);
  await recording.until(([front]) => isSilent(front!));
  await app.run("offer", "Computer", "off");
  await expect.poll(client).toBeUndefined();
  await recording.until(([front]) => isCleanTone(front!));
});

it("a microphone is asked about, and goes to no server that is not paired with it", async () => {
  const { app, isRecorded } = await startWithInput("pulseaudio", "Microphone");
  for (const args of [
    ["line-in", "play", "Microphone", "Front"],
    ["offer", "Microphone"],
  ]) {
    expect(await app.attempt(...args)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/is a microphone.*--yes/),
    });
  }
  expect(await app.status()).toMatchObject({ lineIns: [], offers: [] });

  await app.run("offer", "Microphone", "--yes");
  const { reference, client } = await connectedTo(app, "Microphone");
  await reference.command("approve_source Microphone");
  await expect(reference.command("listen Microphone")).rejects.toThrow("request_start");
  expect(await app.run("line-in")).toContain("Waiting to be paired");
  expect(await isRecorded()).toBe(false);

  await reference.command(`pair ${await app.run("token", "Microphone")}`);
  await expect.poll(() => client()?.isSource).toBe(true);
  await reference.command("listen Microphone");
  await expect.poll(isRecorded).toBe(true);
});

it("an input plays to a speaker", async () => {
  const { server, recording, here, url } = await startTwoComputers("pulseaudio");
  await server.pactl("load-module", "module-sine-source", "source_name=line", "frequency=1000");
  await here.run("speaker", "add", url, "--name", "Patio");
  await expect.poll(async () => (await here.status()).mixer.inputs).toHaveLength(1);
  await here.run("line-in", "play", "line", "Patio", "--yes");
  await recording.until(([front, , rear]) => isSilent(front!) && hasSines(rear!, { 1000: -6 }));
  await here.run("line-in", "stop", "line");
  await recording.until((window) => window.every(isSilent));
});
