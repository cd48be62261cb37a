import { existsSync } from "node:fs";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { dialectOf, formatModuleArguments } from "../../src/main/outputs/module-arguments";
import { nameField } from "../../src/shared/fields";
import { peakDb } from "../support/measure";
import { startRecording } from "../support/recording";
import { sine, SOUND_SERVERS } from "../support/sound-server";
import { Rig, sounding, STEREO, writeConfig } from "./pairs-rig";

const PIECES = [
  ...Array.from(" \"'\\&=#$%{}[]:,é居🎵a1"),
  "\\u0041",
  "null",
  " remix=yes ",
  "hex:",
];
const NAMES = [
  `Mum's "big" room \\ #1 & $HOME=é 居間\\`,
  `"Quoted"`,
  "null",
  "{ a = b }",
  "1e3",
  `x" remix=yes a='`,
  ...fc
    .sample(fc.string({ unit: fc.constantFrom(...PIECES), minLength: 2 }), { seed: 5, numRuns: 12 })
    .flatMap((text) => nameField.safeParse(text).data ?? []),
];

describe.each(SOUND_SERVERS)("splitting a card on %s", (kind) => {
  let rig: Rig;
  beforeAll(async () => void (rig = await Rig.start(kind)));
  afterAll(() => rig.stop());
  const pair = (channels: string[], name?: string): Promise<unknown> =>
    rig.app.client.send({ type: "pair/apply", card: "card", pairs: [{ channels, name }] });
  const unsplit = (): Promise<unknown> =>
    rig.app.client.send({ type: "pair/unsplit", card: "card" });

  it("plays a quiet tone left and then right, on no other channel", async () => {
    const recording = await startRecording(rig.server, "card");
    await rig.app.client.send({ type: "pair/test", card: "card", channels: ["SR", "3"] });
    await recording.take(0.1);
    await recording.stop();
    const audio = recording.all();
    expect(sounding(audio)).toEqual([2, 7]);
    const [left, right] = [audio[7]!, audio[2]!];
    expect(left.findLastIndex(Boolean)).toBeLessThan(right.findIndex(Boolean));
    expect(peakDb(left)).toBeCloseTo(-26, 0);
    expect(Math.abs(right.findLast(Boolean) ?? 1)).toBeLessThan(0.001);
  });

  it("makes four rooms that each sound on their own channels, and no more when repeated", async () => {
    expect(await rig.app.run("split", "card")).toContain("Centre and sub: Some cards filter");
    const modules = await rig.modules();
    await rig.app.client.send({ type: "pair/apply", card: "card" });
    expect(await rig.modules()).toEqual(modules);
    expect(Object.keys(await rig.rooms())).toEqual(["Front", "Rear", "Centre and sub", "Side"]);
    for (const [index, name] of Object.keys(await rig.rooms()).entries()) {
      await rig.expectOn(await rig.sinkOf(name), [2 * index, 2 * index + 1]);
    }
    expect(await rig.app.room("card")).toBeUndefined();
    expect((await rig.snapshot()).defaultSink).toBe("other");
  });

  it("refuses a used channel by name, in one line", async () => {
    expect(await rig.app.attempt("pair", "card", "RL,RR", "--name", "Den")).toEqual({
      code: 1,
      stdout: "",
      stderr: 'rear-left is already in the pair "Rear"\n',
    });
  });

  it("swaps a pair under a playing app, which stays with it and is heard nowhere else", async () => {
    const [rooms, sink] = [await rig.rooms(), await rig.sinkOf("Rear")];
    const other = await startRecording(rig.server, "other");
    const card = await startRecording(rig.server, "card");
    await rig.server.pactl("set-sink-volume", sink, "50%", "0%");
    const playback = rig.server.paplay(sink, sine({ seconds: 30 }));
    await card.until((window) => sounding(window).join() === "2");
    // Several times, since WirePlumber is only now and then slow to take up a new sink.
    for (const left of [3, 2, 3, 2, 3]) {
      await pair(left === 2 ? ["rear-left", "rear-right"] : ["rear-right", "rear-left"]);
      await card.until((window) => sounding(window).join() === String(left));
    }
    await Promise.all([playback.stop(), other.stop(), card.stop()]);
    expect(sounding(other.all())).toEqual([]);
    expect(await rig.rooms()).toEqual(rooms);
  });

  it("gives the card back as one room when it is unsplit", async () => {
    await rig.app.run("unsplit", "card");
    expect(await rig.modules()).toEqual([]);
    await expect
      .poll(async () => (await rig.app.status()).rooms.map(({ sink }) => sink).sort())
      .toEqual(["card", "other"]);
  });

  it("hands the card's amplifier and quiet hours on to its pairs", async () => {
    const { app } = rig;
    const hours = { from: "22:00", to: "07:00", maxVolume: 100 };
    await app.client.send({
      type: "amplifier/add",
      name: "Rack",
      rooms: ["card"],
      switch: "command:true",
    });
    await app.client.send({ type: "quiet-hours/set", target: "card", hours });
    await pair(["FL", "FR"], "Attic");
    const attic = (await app.room("Attic"))!;
    expect(attic.quietHours).toMatchObject(hours);
    expect((await app.status()).amplifiers[0]!.rooms).toContain(attic.id);
    await app.client.send({ type: "amplifier/remove", amplifier: "Rack" });
    await unsplit();
  });

  it("plays a mono pair on its one channel, under the name of a room that was removed", async () => {
    await pair(["lfe"], "Front");
    await rig.expectOn(await rig.sinkOf("Front"), [5]);
    await rig.app.client.send({ type: "pair/remove", room: "Front" });
    expect(await rig.modules()).toEqual([]);
  });

  it("keeps any name exactly, in the room and in its sink", async () => {
    for (const name of NAMES) {
      await pair(STEREO, name);
      expect(Object.keys(await rig.rooms())).toEqual([name]);
      expect(await rig.descriptions()).toEqual([name]);
    }
    await rig.app.client.send({ type: "room/rename", room: NAMES.at(-1)!, name: "Hall" });
    await expect.poll(() => rig.descriptions()).toEqual(["Hall"]);
    await unsplit();
  });

  it("keeps names in a null sink too, but for a look-alike where early PipeWire has no way", async () => {
    const dialect = dialectOf(await rig.snapshot());
    const lookAlike = (text: string): string => text.replaceAll("’", "'").replaceAll("⧵", "\\");
    for (const name of NAMES) {
      const values = {
        sink_name: "roomtone_temporary_name",
        sink_properties: { "device.description": name },
      };
      const argument = formatModuleArguments(values, dialect);
      const index = await rig.server.pactl("load-module", "module-null-sink", argument);
      const found = await rig.descriptions();
      await rig.server.pactl("unload-module", index);
      expect(dialect === "early-pipewire" ? found.map(lookAlike) : found).toEqual([name]);
    }
  });

  it("shows a pair made by hand under its card, splits around it and leaves it", async () => {
    const channels = ["side-left", "side-right"];
    const byHand = await rig.server.addPair({ name: "by_hand", master: "card", channels });
    await expect
      .poll(async () => (await rig.app.status()).cards[0]?.pairs)
      .toMatchObject([{ sink: "by_hand", channels, owner: "other" }]);
    await rig.app.client.send({ type: "pair/apply", card: "card" });
    expect(await rig.descriptions()).toHaveLength(3);
    await expect(rig.app.client.send({ type: "pair/remove", room: "by_hand" })).rejects.toThrow(
      "Roomtone did not make",
    );
    await unsplit();
    expect(await rig.app.room("by_hand")).toMatchObject({ present: true });
    await byHand.remove();
  });

  it("keeps any name exactly in the server's config", async () => {
    const channelMap = NAMES.map((_, index) => `aux${index}`);
    await rig.server.addCard({ name: "studio", channelMap });
    const card = `module-null-sink sink_name=studio channel_map=${channelMap.join()}`;
    writeConfig(
      rig.server,
      "pulse/default.pa",
      `.include /etc/pulse/default.pa\nload-module ${card}\n`,
    );
    const pairs = NAMES.map((name, index) => ({ name, channels: [`aux${index}`] }));
    await rig.app.client.send({ type: "pair/apply", card: "studio", pairs, keep: true });
    await rig.app.stop();
    await rig.server.restart();
    await expect.poll(() => rig.descriptions()).toEqual(NAMES.toSorted());
  });
});

it("undoes pairs, rooms and config if PulseAudio refuses one pair", async () => {
  const rig = await Rig.start("pulseaudio");
  onTestFinished(() => rig.stop());
  const pairs = [
    { channels: ["front-left"], name: "Made first" },
    { channels: ["front-right"], name: "Fails" },
  ];
  const change = { type: "pair/apply", card: "card", pairs, keep: true } as const;
  const plan = await rig.app.client.send({ type: "pair/preview", change });
  // Sinks and sources share their names, so the second pair cannot have its own.
  await rig.server.pactl("load-module", "module-null-source", `source_name=${plan.pairs[1]?.sink}`);
  await expect(rig.app.client.send(change)).rejects.toThrow(/"Fails".*Nothing was changed/);
  const state = await rig.app.status();
  expect(await rig.descriptions()).toEqual([]);
  expect(JSON.stringify(state)).not.toMatch(/Made first|Fails/);
  expect(plan.edits.map(({ path }) => existsSync(path))).toEqual([false]);
});
