// "Playing" is said only while the recording has sound, and silence is explained. On a split 5.1 card.

import { setTimeout as delay } from "node:timers/promises";
import { describe, expect, it, onTestFinished } from "vitest";
import type { ServerKind } from "../../src/main/app/demo/private-server";
import { CleartextSpeaker } from "../../src/main/audio/server/testing/cleartext-speaker";
import { auxMap, extendedMap, FIVE_ONE, STEREO } from "../support/channel-maps";
import { hasSines, isSilent, untilReady } from "../support/house";
import { startRecording } from "../support/recording";
import { startReferenceServer } from "../support/reference-server";
import { startVictim } from "../support/saboteur";
import { sine, SOUND_SERVERS, startSoundServer } from "../support/sound-server";

const TONE = sine({ seconds: 50, frequencyHz: 1000 });
const ROOMS = ["Kitchen", "Patio", "Study"];
const pairOf = (name: string) => ({
  name,
  channels: FIVE_ONE.slice(2 * ROOMS.indexOf(name), 2 * ROOMS.indexOf(name) + 2),
});

/** The group House has Kitchen and Patio. */
async function startSplitHouse(kind: ServerKind, args: string[] = []) {
  const server = await startSoundServer(kind);
  onTestFinished(server.stop);
  // As the default, it keeps PulseAudio from moving the recording, and takes apps that lose their room.
  await server.addCard({ name: "spare", channelMap: STEREO });
  const properties = { "device.description": "Card" };
  const card = await server.addCard({ name: "card", channelMap: FIVE_ONE, properties });
  await server.pactl("set-default-sink", "spare");
  const recording = await startRecording(server, "card");
  onTestFinished(recording.stop);
  const app = await startVictim(server.env, args);
  onTestFinished(() => app.stop().then(() => {}));
  const send = app.client.send.bind(app.client);
  await send({ type: "room/enable", room: "spare", enabled: false });
  await send({ type: "pair/apply", card: "Card", pairs: ROOMS.map(pairOf) });
  await send({ type: "group/create", name: "House", rooms: ["Kitchen", "Patio"] });
  for (const target of ["House", "Study"]) await send({ type: "volume/set", target, volume: 100 });
  const findings = async (room?: string) => (await send({ type: "doctor/read", room })).findings;
  return {
    server,
    card,
    recording,
    app,
    send,
    findings,
    causes: async (room?: string) => (await findings(room)).map(({ cause }) => cause),
    line: async (name: string) =>
      (await app.run("status")).split("\n").find((line) => line.startsWith(name)),
    playToHouse: async () => server.paplay((await app.group("House"))!.sink, TONE),
    untilHeard: (channel = 0) => recording.until((window) => !isSilent(window[channel]!)),
    untilSilent: () => recording.until((window) => window.every(isSilent)),
  };
}

describe.each(SOUND_SERVERS)("on %s", (kind) => {
  it("an output that keeps running dry, or whose writes fail, is a problem within 5 s", async () => {
    const { app, recording, playToHouse, untilHeard, findings } = await startSplitHouse(kind);
    await playToHouse();
    await untilHeard();
    const problem = async () => (await app.room("Kitchen"))?.problem;
    expect(await problem()).toBeNull();

    // Three stalls in 3 s. They are the fault that is being caused, and no wait.
    for (let stall = 0; stall < 3; stall++) {
      process.kill(app.pid, "SIGSTOP");
      await delay(400).finally(() => process.kill(app.pid, "SIGCONT"));
      await recording.take(0.6);
    }
    await expect.poll(problem, { timeout: 2000 }).toMatch(/^Its sound keeps dropping out/);
    expect((await findings("Kitchen"))[0]).toMatchObject({ code: "dropouts", severity: "fault" });
    await expect.poll(problem, { timeout: 30_000 }).toBeNull();

    app.sabotage({ kind: "spoil-writes", sink: "card" });
    await expect.poll(problem, { timeout: 5000 }).toMatch(/\(Invalid argument\)$/);
    await expect.poll(async () => (await app.group("House"))?.hearing.heard).toBe(false);
    expect(await app.run("status")).not.toContain("Playing");
    expect((await app.attempt("doctor", "Kitchen")).stdout).not.toContain("cables");
    app.sabotage({ kind: "mend" });
    await untilHeard();
  });

  it("a group says why nothing is heard in it, and has a way back from Mute all", async () => {
    const house = await startSplitHouse(kind);
    const { app, send, line, causes, untilHeard, untilSilent } = house;
    await house.playToHouse();
    await untilHeard();
    await expect.poll(() => line("House")).toMatch(/Playing this computer$/);

    await send({ type: "mute/set", target: "Patio", muted: true });
    await send({ type: "all-rooms/mute", muted: true });
    await untilSilent();
    expect(await line("House")).toMatch(
      /Silent: Kitchen and Patio are muted\. See "roomtone group unmute '?House'?"$/,
    );
    expect(await app.run("status")).not.toContain("Playing");
    expect(
      (await house.findings("House")).find(({ code }) => code === "group-silent"),
    ).toMatchObject({
      fix: { label: "Unmute the rooms of House" },
    });
    await app.run("group", "unmute", "House");
    await untilHeard();
    expect((await app.status()).rooms.map(({ muted }) => muted)).toEqual([false, true, true]);

    await house.card.remove();
    await expect.poll(() => line("House")).toMatch(/Silent: Kitchen and Patio are unplugged$/);
    expect(await causes()).toContain("Nothing is heard in House: Kitchen and Patio are unplugged");
    await send({ type: "group/remove", group: "House", rooms: ["Kitchen", "Patio"] });
    expect(await line("House")).toMatch(/Silent: it has no rooms$/);
    expect(await causes()).toContain("Nothing is heard in House: it has no rooms");
  });

  it("an input plays the channels that are picked, and names what silences it", async () => {
    const house = await startSplitHouse(kind);
    const { server, app, send, recording, causes, untilSilent } = house;
    const input = await server.addInput({ name: "Mixer", channelMap: auxMap(4) });
    const hertz = [400, 700, 1100, 1700];
    const feed = () =>
      input.feed(hertz.map((hz) => (frame) => Math.sin((2 * Math.PI * hz * frame) / 48_000) / 4));
    const only = (wanted: number) =>
      Object.fromEntries(hertz.map((hz) => [hz, hz === wanted ? -12 : null]));
    const untilPlays = (left: number, right: number) =>
      recording.until(
        (audio) => hasSines(audio[4]!, only(left)) && hasSines(audio[5]!, only(right)),
      );
    await expect.poll(() => app.run("line-in")).toBe("Mixer: Not played");
    await app.run("line-in", "play", "Mixer", "Study");
    expect(await causes("Study")).toEqual(["Mixer plays to Study, and has no signal"]);
    feed();
    await untilPlays(400, 700);
    await app.run("line-in", "channels", "Mixer", "4", "and", "3");
    await untilPlays(1700, 1100);
    await app.run("line-in", "play", "Mixer", "Study", "--channels", "aux2");
    await untilPlays(1100, 1100);
    expect((await app.attempt("line-in", "channels", "Mixer", "5")).stderr).toContain("no channel");
    expect(await app.run("line-in", "channels", "Mixer")).toBe("3 (mono)");
    await expect.poll(() => app.run("line-in")).toBe("Mixer: Playing in Study");

    await server.pactl("set-source-mute", "Mixer", "1");
    await untilSilent();
    await expect.poll(() => causes("Study")).toEqual(["The input Mixer is muted"]);
    expect(await house.line("Study")).toContain("Silent: Mixer is muted");
    expect(await app.run("line-in")).toBe("Mixer: Muted");
    await app.run("doctor", "Study", "--fix", "input-muted");
    await house.untilHeard(4);

    await send({ type: "room/enable", room: "Study", enabled: false });
    expect(await app.run("line-in")).toBe("Mixer: Silent: Study is switched off");
    await send({ type: "room/enable", room: "Study", enabled: true });
    await send({ type: "pair/remove", room: "Study" });
    expect(await app.run("line-in")).toMatch(/^Mixer: Silent: .* has been removed$/);
    await send({ type: "pair/apply", card: "Card", pairs: [pairOf("Study")] });
    await house.card.remove();
    await expect.poll(() => app.run("line-in")).toBe("Mixer: Silent: Study is unplugged");
    expect(await causes()).toContain("Nothing is heard of Mixer: Study is unplugged");
    expect((await app.status()).lineIns).toMatchObject([{ playing: false }]);
  });

  it("a room on AUX channels beside named ones plays, or says that it does not", async () => {
    const { server, app, send, line, playToHouse, findings } = await startSplitHouse(kind);
    const properties = { "device.description": "Mixed" };
    await server.addCard({ name: "mixed", channelMap: extendedMap(STEREO, 4), properties });
    const recording = await startRecording(server, "mixed");
    onTestFinished(recording.stop);
    await expect.poll(() => app.room("Mixed")).toBeDefined();
    const pairs = [
      { name: "Hall", channels: STEREO },
      { name: "Attic", channels: auxMap(2) },
    ];
    await send({ type: "pair/apply", card: "Mixed", pairs });
    await send({ type: "group/add", group: "House", rooms: ["Hall", "Attic"] });
    await playToHouse();
    await recording.until(([left]) => !isSilent(left!));
    await expect.poll(() => line("Hall")).toContain("Playing");

    const plays = kind === "pulseaudio";
    expect((await recording.take(0.5)).map(isSilent)).toEqual([false, false, !plays, !plays]);
    expect(await line("Attic")).toContain(plays ? "Playing" : "Silent: PipeWire plays nothing");
    const advice = (await findings("Attic")).map((finding) => finding.advice).join();
    expect(advice.includes("Pro Audio")).toBe(!plays);
  });
});

it("an app is named, alone and beside a group, and a server's music only while it is heard", async () => {
  const reference = await startReferenceServer();
  onTestFinished(() => reference.kill());
  const house = await startSplitHouse("pulseaudio", ["--server", reference.url]);
  const { server, app, send, line } = house;
  const playing = async () => (await app.run("playing")).split("\n");
  await untilReady(reference, 3);
  const direct = server.paplay((await app.room("Kitchen"))!.sink, TONE);
  await expect.poll(playing).toContain("Kitchen: Playing paplay");
  expect(await playing()).not.toContain("Kitchen: Not playing");
  const grouped = await house.playToHouse();
  await expect
    .poll(() => line("Kitchen"))
    .toContain("Playing this computer through House, and paplay");
  await Promise.all([direct.stop(), grouped.stop()]);

  await reference.command("play sine Study");
  await expect.poll(playing).toContain("Study: Playing");
  await send({ type: "mute/set", target: "Study", muted: true });
  expect(await playing()).toContain("Study: Silent: Study is muted");
  await send({ type: "mute/set", target: "Study", muted: false });
  await server.pactl("set-sink-mute", "card", "1");
  await expect.poll(() => line("Study")).toContain("Silent: Study's output is muted");
  await server.pactl("set-sink-mute", "card", "0");
  await house.untilHeard(4);
  reference.freeze(true);
  await house.untilSilent();
  await expect.poll(() => line("Study")).not.toContain("Playing");
});

it("a speaker that stays unavailable, or is turned away, has its reason in the list and the doctor", async () => {
  const { app, send, playToHouse, findings, causes } = await startSplitHouse("pulseaudio");
  const busy = new CleartextSpeaker({ state: { state: "external_source" } });
  await app.run("speaker", "add", await busy.listen(), "--name", "Porch");
  await send({ type: "group/add", group: "House", rooms: ["Porch"] });
  await send({ type: "speaker/listen", port: 0 });
  const { port } = (await app.status()).speakerPort;
  await new CleartextSpeaker({ id: "odd", capacity: -1 }).dial(`ws://127.0.0.1:${port}/sendspin`);
  await playToHouse();

  await expect
    .poll(() => app.run("speaker", "list"), { interval: 500 })
    .toMatch(/Porch.*Cannot play.*It says that it is not available/);
  expect((await findings("Porch"))[0]?.advice).toContain("not available");
  const refusal = "The speaker at 127.0.0.1 sent a malformed client/hello, and was turned away";
  expect(await app.run("speaker", "list")).toContain(refusal);
  expect(await causes()).toContain(refusal);
  expect(await app.run("doctor", "--json")).not.toContain("127.0.0.1");
});

it("a removed pair is gone from sight, and comes back with its settings and its key", async () => {
  const { app, send } = await startSplitHouse("pulseaudio");
  await send({ type: "room/delay", room: "Patio", delayMs: 30 });
  const before = await app.room("Patio");
  await send({ type: "room/enable", room: "Study", enabled: false });
  await send({ type: "pair/unsplit", card: "Card" });
  for (const args of [["status"], ["doctor"], ["volume", "Pati"]]) {
    const { stdout, stderr } = await app.attempt(...args);
    expect(stdout + stderr).not.toMatch(/Kitchen|Patio|Study/);
  }
  expect((await app.attempt("doctor", "Patio")).stderr).toContain("There is no room named");
  await send({ type: "group/create", name: "Kitchen", rooms: [] });

  await send({ type: "pair/apply", card: "Card" });
  const { rooms, offRooms } = await app.status();
  expect(rooms.map(({ name }) => name)).toEqual(["Kitchen 2", "Patio"]);
  expect(offRooms.map(({ name }) => name)).toContain("Study");
  const { id, clientId, delayMs } = before!;
  expect(rooms[1]).toMatchObject({ id, clientId, delayMs, present: true });
});
