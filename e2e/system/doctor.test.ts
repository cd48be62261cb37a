// Each fault is caused on a real server, named, fixed, and the sound recorded coming back.

import { readFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import type { DoctorReport, Finding, FindingCode } from "../../src/shared/doctor";
import { peakDb } from "../support/measure";
import { startRecording, type Recording } from "../support/recording";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { sine, SOUND_SERVERS, startSoundServer, type SoundServer } from "../support/sound-server";

/** Kitchen's channels of the card. Patio has the two before. */
const [LEFT, RIGHT] = [2, 3];
const SILENT_DB = -90;
const TONE_DB = -6;
const decibelsAt = (volume: number) => TONE_DB + 30 * Math.log10(volume / 100);

describe.each(SOUND_SERVERS)("the doctor on %s", (kind) => {
  let server: SoundServer;
  let app: Roomtone;
  let recording: Recording;

  const findings = async (room?: string) =>
    (await app.client.send({ type: "doctor/read", room })).findings;
  const troubles = async (room?: string) =>
    (await findings(room)).filter(({ severity }) => severity !== "note").map(({ code }) => code);
  const fix = ({ id }: Finding) =>
    app.client.send({ type: "doctor/fix", finding: id, room: "Kitchen" });
  const setVolume = (target: string, volume: number) =>
    app.client.send({ type: "volume/set", target, volume });
  const mute = (target: string) => app.client.send({ type: "mute/set", target, muted: true });
  const silence = () => recording.until((audio) => peakDb(audio[RIGHT]!) < SILENT_DB);
  const sound = () =>
    recording.until((audio) => [LEFT, RIGHT].every((side) => peakDb(audio[side]!) > -50));

  async function named(code: FindingCode, room = "Kitchen"): Promise<Finding> {
    await expect.poll(async () => (await findings(room))[0]?.code).toBe(code);
    return (await findings(room))[0]!;
  }

  async function streamOf(name: string): Promise<string> {
    const entries = (await server.pactl("list", "sink-inputs")).split("Sink Input #");
    return /^\d+/.exec(entries.find((text) => text.includes(`application.name = "${name}"`))!)![0];
  }

  beforeAll(async () => {
    server = await startSoundServer(kind);
    const channelMap = ["front-left", "front-right", "rear-left", "rear-right"];
    await server.addCard({ name: "card", channelMap });
    for (const [name, first] of [["Patio", 0] as const, ["Kitchen", LEFT] as const]) {
      const channels = channelMap.slice(first, first + 2);
      const properties = { "device.description": name };
      await server.addPair({ name: name.toLowerCase(), master: "card", channels, properties });
    }
    app = await startRoomtone(server.env);
    // Otherwise a pair's volume and mute are its room's, and are reported as that.
    for (const room of ["Kitchen", "Patio"])
      await app.client.send({ type: "room/volume-control", room, control: "app" });
    await app.client.send({ type: "group/create", name: "House", rooms: ["Kitchen", "Patio"] });
    await vi.waitUntil(async () => (await app.group("House"))?.sink, 15_000);
    recording = await startRecording(server, "card");
    server.paplay((await app.group("House"))!.sink, sine({ seconds: 180, peakDb: TONE_DB }));
    await sound();
  });

  afterAll(async () => {
    await recording?.stop();
    await app?.stop();
    await server?.stop();
  });

  it("finds nothing wrong with rooms that play", async () => {
    await expect.poll(() => troubles()).toEqual([]);
    expect(await app.run("doctor", "Kitchen")).toMatch(/^Kitchen is playing/);
  });

  const onStream = (name: string, command: string, value: string) => async () =>
    server.pactl(command, await streamOf(name), value);

  it.each<[FindingCode, () => Promise<unknown>]>([
    ["output-muted", () => server.pactl("set-sink-mute", "card", "1")],
    ["output-zero", () => server.pactl("set-sink-volume", "card", "0")],
    ["channel-zero", () => server.pactl("set-sink-volume", "card", "100%", "100%", "100%", "0%")],
    ["pair-muted", () => server.pactl("set-sink-mute", "kitchen", "1")],
    ["pair-zero", () => server.pactl("set-sink-volume", "kitchen", "0")],
    ["channel-zero", () => server.pactl("set-sink-volume", "kitchen", "100%", "0%")],
    ["stream-muted", onStream("Roomtone", "set-sink-input-mute", "1")],
    ["stream-turned-down", onStream("Roomtone", "set-sink-input-volume", "0")],
    ["app-silenced", onStream("paplay", "set-sink-input-mute", "1")],
    ["room-muted", () => mute("Kitchen")],
    ["room-zero", () => setVolume("Kitchen", 0)],
    ["group-muted", () => mute("House")],
    ["group-zero", () => setVolume("House", 0)],
    ["room-off", () => app.client.send({ type: "room/enable", room: "Kitchen", enabled: false })],
  ])("names %s, and its fix brings the sound back", async (code, cause) => {
    await cause();
    await silence();
    const { outcome, diagnosis } = await fix(await named(code));
    expect(outcome).toBe("applied");
    expect(diagnosis.findings.map((finding) => finding.code)).not.toContain(code);
    await sound();
    for (const sink of ["card", "kitchen"]) await server.pactl("set-sink-volume", sink, "100%");
  });

  it("changes nothing unasked, and never blasts a room that was turned up meanwhile", async () => {
    await server.pactl("set-sink-mute", "card", "1");
    await setVolume("House", 100);
    await silence();
    const fromFrame = recording.frames;
    const { code, stdout } = await app.attempt("doctor");
    expect(code).toBe(1);
    expect(stdout).toContain("Fault: The output of Patio and Kitchen is muted");
    expect(stdout).toContain("Patio and Kitchen are first turned down, to 40 at most.");
    expect(await server.pactl("get-sink-mute", "card")).toBe("Mute: yes");

    const id = /--fix (\S+)/.exec(stdout)![1]!;
    expect(await app.run("doctor", "--fix", id)).toMatch(/^Done: Unmute the output\./);
    await recording.until((audio) => peakDb(audio[LEFT]!) > decibelsAt(40) - 1);
    expect(Math.max(...recording.all(fromFrame).map(peakDb))).toBeLessThan(decibelsAt(40) + 1);
    expect((await app.group("House"))?.level).toBe(40);
  });

  it("does nothing for a fix whose cause has gone", async () => {
    await server.pactl("set-sink-volume", "card", "0");
    const finding = await named("output-zero");
    await server.pactl("set-sink-volume", "card", "80%");
    expect((await fix(finding)).outcome).toBe("stale");
    expect(await server.pactl("get-sink-volume", "card")).toContain("80%");
  });

  it("reports no key, token, home folder or user name", async () => {
    const name = `${userInfo().username}'s patio`;
    await app.client.send({ type: "room/rename", room: "Patio", name });
    const token = await app.client.send({ type: "room/token", room: "Kitchen" });
    const stored = readFileSync(join(server.env.XDG_CONFIG_HOME, "roomtone/keys.json"), "utf8");
    const keys = stored.match(/[\w-]{43}/g) ?? [];
    expect(keys.length).toBeGreaterThanOrEqual(4);

    const text = await app.run("doctor", "--json");
    for (const secret of [token, ...keys, server.env.HOME, name]) {
      expect(text).not.toContain(secret);
    }
    const report = JSON.parse(text) as DoctorReport;
    expect(report).toMatchObject({ ok: true, running: true, soundServer: { kind } });
    expect(report.rooms.map((room) => room.name)).toContain("<user>'s patio");
    expect(report.outputs.find(({ sink }) => sink === "kitchen")?.pair?.master).toBe("card");
  });

  it("names a pair that remixes, a room with no server, and then its being unplugged", async () => {
    const card = await server.addCard({ name: "second" });
    await server.pactl(
      "load-module",
      "module-remap-sink",
      "sink_name=attic master=second channels=2 sink_properties=device.description=Attic",
      "master_channel_map=rear-left,rear-right channel_map=front-left,front-right",
    );
    await expect.poll(() => app.room("Attic")).toBeDefined();
    const unseen = (await findings("Attic")).find(({ code }) => code === "no-server-seen");
    expect(unseen).toMatchObject({
      severity: "note",
      advice: expect.stringContaining("--no-mdns"),
    });
    const remix = (await findings()).filter(({ code }) => code === "pair-remixes");
    expect(remix).toMatchObject([{ rooms: [(await app.room("Attic"))?.id] }]);

    await card.remove();
    expect(await named("unplugged", "Attic")).toMatchObject({ cause: "Attic is unplugged" });
    expect((await app.client.send({ type: "doctor/read" })).ok).toBe(true);
  });

  if (kind === "pulseaudio") {
    // On PipeWire, suspending a sink stalls no stream.
    it("names an output that has stalled, which plays again once it can", async () => {
      await server.pactl("suspend-sink", "card", "1");
      expect((await named("output-stalled")).severity).toBe("fault");
      await server.pactl("suspend-sink", "card", "0");
      await sound();
    });
  }
});
