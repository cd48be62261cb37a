import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import type { ServerKind } from "../../src/main/app/demo/private-server";
import { isSilent, playsAt, startHouse, untilReady } from "../support/house";
import { peakDb, skew } from "../support/measure";
import { startRecording } from "../support/recording";
import { startReferenceServer } from "../support/reference-server";
import { plugRelayBoard } from "../support/relay-board";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { noise, sine, SOUND_SERVERS } from "../support/sound-server";
import { judgeSound } from "../support/stalls";
import { waveOf } from "../support/wave";

const [ON, OFF] = ["a00101a2", "a00100a1"];

async function start(kind: ServerKind, args: string[] = []) {
  const { server } = await startHouse(kind, "14 AUX");
  onTestFinished(server.stop);
  const card = await startRecording(server, "card");
  onTestFinished(card.stop);
  const launch = async () => {
    const started = await startRoomtone(server.env, { args });
    onTestFinished(() => started.stop().then(() => {}));
    return started;
  };
  const app = await launch();
  for (const target of ["Front", "Rear"])
    await app.client.send({ type: "volume/set", target, volume: 100 });
  const port = join(server.directory, "pci-0000:00:14.0-port0");
  const plug = async () => {
    const board = await plugRelayBoard(port);
    onTestFinished(board.unplug);
    return { ...board, frames: () => board.received().toString("hex").match(/.{8}/g) ?? [] };
  };
  return { server, card, app, launch, port, plug };
}

function sinkOf(app: Roomtone, group: string) {
  return vi.waitUntil(async () => (await app.group(group))?.sink, { timeout: 15_000 });
}

describe.each(SOUND_SERVERS)("an amplifier on %s", (kind) => {
  it("goes on for a server, warms up in silence, and holds an announcement back", async () => {
    const reference = await startReferenceServer();
    onTestFinished(() => reference.stop());
    const { server, card, app, port, plug } = await start(kind, ["--server", reference.url]);
    const board = await plug();
    await untilReady(reference, 4);
    await app.run(
      "amplifier",
      "add",
      "Rack",
      "Front",
      "--switch",
      `lcus:${port}:1`,
      "--off-after",
      "1s",
      "--warm-up",
      "2",
    );

    const from = card.frames;
    await reference.command("play noise Front Rear");
    await expect.poll(board.frames).toEqual([OFF, ON]);
    await card.until(([front]) => peakDb(front!) > -20);
    const [front, , rear] = card.all(from) as [Float32Array, Float32Array, Float32Array];
    const first = front.findIndex(Boolean);
    expect(first).toBeGreaterThan(2 * 48_000);
    expect(first - rear.findIndex(Boolean)).toBeGreaterThan(0);
    expect(peakDb(front.subarray(first, first + 2400))).toBeLessThan(peakDb(rear) - 20);
    await judgeSound(card, async () => {
      const [warm, , other] = await card.take(0.75);
      expect(skew(warm!, other!, 48_000).p95Us).toBeLessThan(21);
    });

    await reference.command("stop");
    await expect.poll(board.frames).toEqual([OFF, ON, OFF]);
    await card.until((window) => window.every(isSilent));
    const file = join(server.directory, "bell.wav");
    writeFileSync(file, waveOf(noise({ seconds: 0.5 })));
    const asked = card.frames;
    await app.client.send({ type: "announce/file", targets: ["Front", "Rear"], file });
    await expect.poll(() => app.room("Front")).toMatchObject({ warmingUp: true });
    await card.until(([left]) => !isSilent(left!));
    await card.until(([left]) => isSilent(left!));
    const [waited, , other] = card.all(asked);
    expect(waited!.findIndex(Boolean)).toBeGreaterThan(2 * 48_000);
    expect(waited!.findIndex(Boolean)).toBe(other!.findIndex(Boolean));
    expect(peakDb(waited!)).toBeCloseTo(peakDb(other!), 1);
  });

  it("follows an app and a group, and no stream that is only held open", async () => {
    const { server, app, port, plug } = await start(kind);
    const board = await plug();
    await app.client.send({
      type: "amplifier/add",
      name: "Rack",
      rooms: ["Front"],
      switch: `lcus:${port}:1`,
      offAfterSeconds: 1,
    });
    server.paplay("pair1", { seconds: 60, rate: 48_000, sampleAt: () => 0 });
    server.paplay("pair2", sine({ seconds: 60 }));
    await expect.poll(async () => (await app.room("Front"))?.apps).toHaveLength(1);
    const heard = server.paplay("pair1", sine({ seconds: 60 }));
    await expect.poll(board.frames).toEqual([OFF, ON]);
    await heard.stop();
    await expect.poll(board.frames).toEqual([OFF, ON, OFF]);

    await app.client.send({ type: "group/create", name: "Down", rooms: ["Front"] });
    server.paplay(await sinkOf(app, "Down"), sine({ seconds: 60 }));
    await expect.poll(board.frames).toEqual([OFF, ON, OFF, ON]);
    await app.client.send({ type: "mute/set", target: "Down", muted: true });
    await expect.poll(board.frames).toEqual([OFF, ON, OFF, ON, OFF]);
  });
});

it("is tested, set by hand, found again after a replug, and left at quit as it was told", async () => {
  const { app, launch, port, plug } = await start("pulseaudio");
  const first = await plug();
  await app.run("amplifier", "add", "Rack", "Front", "--switch", `lcus:${port}:1`);
  await app.run("amplifier", "test", "rack");
  await app.run("amplifier", "on", "Rack");
  await expect.poll(first.frames).toEqual([OFF, ON, OFF, ON]);

  await first.unplug();
  await expect
    .poll(async () => (await app.room("Front"))?.problem)
    .toContain("Rack cannot be switched");
  const { findings } = await app.client.send({ type: "doctor/read", room: "Front" });
  expect(findings.filter(({ severity }) => severity !== "note")).toMatchObject([
    { code: "amplifier-failed" },
  ]);
  const second = await plug();
  await expect.poll(second.frames).toEqual([ON]);
  await expect.poll(() => app.room("Front")).toMatchObject({ problem: null });

  await app.client.send({
    type: "amplifier/add",
    name: "Sub",
    rooms: ["Rear"],
    switch: `modbus:${port}:2`,
    atQuit: "on",
  });
  await app.stop();
  const sent = () => second.received().toString("latin1");
  await expect.poll(sent).toContain(":FE050001FF00FD\r\n");
  expect(sent()).toContain(":FE0500010000FC\r\n");
  expect(second.received().toString("hex")).toContain(OFF);

  const again = await launch();
  await expect
    .poll(async () => (await again.status()).amplifiers)
    .toMatchObject([{ mode: "on", on: true }, { on: null }]);
  await again.run("amplifier", "off", "Rack");
  const [off] = (await again.client.send({ type: "doctor/read", room: "Front" })).findings;
  await again.client.send({ type: "doctor/fix", finding: off!.id, room: "Front" });
  expect(await again.run("amplifier", "list")).toContain("Rack: Off, and follows its rooms");
});

it("runs a program with no shell, and plays on when that hangs", async () => {
  const { server, card, app } = await start("pulseaudio");
  const at = (name: string) => join(server.directory, name);
  const script = `printf '%s|' "$@" "$ROOMTONE_POWER" "$ROOMTONE_AMPLIFIER" "$ROOMTONE_ROOMS" > '${at("out")}'\n[ "$2" = off ] || exec sleep 100`;
  writeFileSync(at("my amp"), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  const name = "$(touch x); `y`";
  await app.run(
    "amplifier",
    "add",
    name,
    "Front",
    "Rear",
    "--switch",
    `command:"${at("my amp")}" $HOME`,
  );
  expect(readFileSync(at("out"), "utf8")).toBe(`$HOME|off|off|${name}|Front\nRear|`);
  expect(existsSync("x")).toBe(false);

  await app.run("group", "create", "Down", "Front");
  server.paplay(await sinkOf(app, "Down"), sine({ seconds: 60 }));
  await card.until(playsAt([100]));
  await expect.poll(async () => (await app.room("Rear"))?.problem).toContain("does not answer");
  await card.until(playsAt([100]));

  writeFileSync(at("file"), "mine");
  for (const [typed, why] of [
    [`lcus:${at("file")}:1`, "is not a device"],
    [`modbus:${at("missing")}:1`, "There is no device"],
    ["hid:/dev/null:1", "not a USB relay board"],
    ["gpio:/dev/null:4", "not a GPIO chip"],
  ]) {
    await expect(
      app.client.send({ type: "amplifier/add", name: "Bad", rooms: ["Side"], switch: typed! }),
    ).rejects.toThrow(why);
  }
  expect(readFileSync(at("file"), "utf8")).toBe("mine");
  await app.client.send({
    type: "amplifier/add",
    name: "Bad",
    rooms: ["Side"],
    switch: "command:false",
    warmUpMs: 60_000,
  });
  expect(await app.attempt("amplifier", "test", "Bad")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("exit code 1"),
  });
  await app.client.send({ type: "room/clicks", rooms: ["Side"] });
  await card.until((window) => !isSilent(window[6]!));
});

it("has a measurement wait for it, but not for that of a room which is left out", async () => {
  const { card, app } = await start("pulseaudio");
  for (const name of ["Front", "Rear"])
    await app.client.send({
      type: "amplifier/add",
      name,
      rooms: [name],
      switch: "command:true",
      warmUpMs: 2000,
    });
  await app.client.send({ type: "volume/set", target: "Rear", volume: 0 });
  const from = card.frames;
  await app.client.send({
    type: "calibration/start",
    rooms: ["Front", "Rear", "Side"],
    microphone: "pair3.monitor",
  });
  await card.until(([front]) => !isSilent(front!));
  expect(card.all(from)[0]!.findIndex(Boolean)).toBeGreaterThan(2 * 48_000);
});
