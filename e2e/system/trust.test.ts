import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { pathFor } from "../../src/main/sendspin/wire/path";
import { peakDb } from "../support/measure";
import { startRecording, type Audio, type Recording } from "../support/recording";
import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { startSoundServer, type SoundServer } from "../support/sound-server";

// One story, in order: each test starts where the one before it ended.

let folder: string;
let sound: SoundServer;
let home: ReferenceServer;
let other: ReferenceServer;
let app: Roomtone;
let recording: Recording;
let url: string;
const secrets: string[] = [];

const isLoud = ([left]: Audio) => left !== undefined && peakDb(left) > -40;
const isSilent = ([left]: Audio) => left !== undefined && peakDb(left) < -100;
const den = () => app.room("Den");
const trust = async () => (await app.status()).trust;
const known = async (name: string) => (await trust()).servers.find((s) => s.name === name);
const isReady = (server: ReferenceServer) => () => server.players().some(({ ready }) => ready);

async function play(server: ReferenceServer) {
  await expect.poll(isReady(server)).toBe(true);
  await server.command("play sine Den");
  await recording.until(isLoud);
}

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), "roomtone-trust-"));
  [sound, home, other] = await Promise.all([
    startSoundServer("pulseaudio"),
    startReferenceServer({ name: "Home" }),
    startReferenceServer({ name: "Other" }),
  ]);
  const properties = { "device.description": "Den" };
  await sound.addCard({ name: "den", channelMap: ["front-left", "front-right"], properties });
  app = await startRoomtone({ ...sound.env, XDG_CONFIG_HOME: folder });
  recording = await startRecording(sound, "den");
  url = `ws://127.0.0.1:${(await app.status()).network.port}${pathFor((await den())?.id ?? "")}`;
});

afterAll(async () => {
  await Promise.all([app?.stop(), recording?.stop()]);
  await Promise.all([home?.stop(), other?.stop(), sound?.stop()]);
  await rm(folder, { recursive: true });
  expect([...home.nonCompliance, ...other.nonCompliance]).toEqual([]);
});

it("lets the first server play, and asks about a second without giving it the room", async () => {
  await home.command(`dial ${url}`);
  await play(home);
  await other.command(`dial ${url} playback`);
  await expect.poll(() => known("Other")).toMatchObject({ access: "asking", connectedRooms: [] });
  await expect.poll(() => other.players()).toMatchObject([{ connected: false }]);
  expect(await den()).toMatchObject({ activity: "playing", server: { name: "Home" } });
  expect(await app.run("servers")).toMatch(/Home: allowed.*\n.*Other: asking/);
});

it("silences a server when it is blocked, and takes it back when it is allowed", async () => {
  await app.run("servers", "block", "Home");
  await recording.until(isSilent);
  await expect.poll(isReady(home)).toBe(false);
  await app.run("servers", "allow", "home");
  await play(home);
});

it("treats a forgotten server as a stranger, and not as the first", async () => {
  await app.run("servers", "forget", "Home");
  await recording.until(isSilent);
  await expect.poll(() => known("Home")).toMatchObject({ access: "asking" });
  expect(await den()).toMatchObject({ activity: "waiting", connected: false });
  await home.command("stop");
});

it("pairs by code after a wrong try, in the mode for paired servers only", async () => {
  await app.run("servers", "mode", "paired");
  await other.command("pair_by_code Den");
  await expect
    .poll(trust)
    .toMatchObject({ codeRequests: [{ serverName: "Other", locked: false }] });
  const code = /\d{3}-\d{3}/.exec(await app.run("servers", "code"))?.[0] ?? "";
  secrets.push(code, `"${code.replace("-", "")}"`);
  expect(JSON.stringify(await app.status())).not.toContain(secrets[1]);

  await other.command(`code ${code === "000-000" ? "000-001" : "000-000"}`);
  await other.command(`code ${code}`);
  await expect.poll(den).toMatchObject({ server: { name: "Other", paired: true } });
  expect(await trust()).toMatchObject({ codeRequests: [] });
  await play(other);
});

it("deletes the pairing of a forgotten server at once, and has printed no secret", async () => {
  const keys = () => readFile(join(folder, "roomtone", "keys.json"), "utf8");
  const psk = /"psk": "(.+)"/.exec(await keys())?.[1] ?? "";
  secrets.push(psk, await app.run("token", "Den"));
  const printed = app.output() + JSON.stringify(await app.status());
  for (const secret of secrets) expect(printed).not.toContain(secret);

  await app.run("servers", "forget", "Other");
  await recording.until(isSilent);
  await expect.poll(keys).not.toContain(psk);
  await expect.poll(() => known("Other")).toMatchObject({ access: "paired-only", pairedRooms: [] });
});
