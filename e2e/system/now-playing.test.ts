import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { positionAt } from "../../src/shared/now-playing";
import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { startSoundServer, type SoundServer } from "../support/sound-server";

const ROOMS = ["Den", "Hall", "Loft"];

let sound: SoundServer;
let server: ReferenceServer;
let app: Roomtone;

async function entryOf(name: string) {
  const { rooms, nowPlaying } = await app.status();
  const id = rooms.find((room) => room.name === name)?.id ?? "";
  return nowPlaying.find((entry) => entry.rooms.includes(id));
}

const den = () => entryOf("Den");
const artworkId = async () => (await den())?.artworkId;
const read = (id: string) => app.client.send({ type: "transport/artwork/read", artworkId: id });

beforeAll(async () => {
  [sound, server] = await Promise.all([
    startSoundServer("pulseaudio"),
    startReferenceServer({ clockOffsetUs: 7e12 }),
  ]);
  for (const name of ROOMS) {
    const properties = { "device.description": name };
    await sound.addCard({ name, channelMap: ["front-left", "front-right"], properties });
  }
  app = await startRoomtone(sound.env, { args: ["--server", server.url] });
  const ready = () => server.players().flatMap(({ name, ready }) => (ready ? name : []));
  await vi.waitFor(() => expect(ready()).toEqual(expect.arrayContaining(ROOMS)), 15_000);
  await server.command("play sine Den Hall");
});

afterAll(async () => {
  await app?.stop();
  await Promise.all([server?.stop(), sound?.stop()]);
  expect(server.nonCompliance).toEqual([]);
});

it("shows a group's track as text with an anchor, and a lone room apart", async () => {
  const beforeMs = Date.now();
  await server.command(
    "track 'title=<b>So\u001bng' artist=Band album=Record year=1999 position=60000 duration=180000",
  );
  const afterMs = Date.now();
  await expect.poll(den).toMatchObject({
    playing: true,
    rooms: { length: 2 },
    group: expect.any(String),
    track: { title: "<b>So ng", artist: "Band", album: "Record", year: 1999 },
    progress: { speed: 1, durationMs: 180_000 },
  });
  const progress = (await den())?.progress;
  expect(progress && positionAt(progress, afterMs)).toBeGreaterThan(59_900);
  expect(progress && positionAt(progress, beforeMs)).toBeLessThan(60_100);
  expect(await entryOf("Loft")).toMatchObject({ name: "Loft", group: null, track: null });
  expect(await app.run("playing")).toMatch(/Playing, <b>So ng - Band - Record, 1:\d\d of 3:00/);
});

it("has one room of a group fetch the picture, and keeps it out of the state", async () => {
  await server.command("artwork red");
  await expect.poll(artworkId).toEqual(expect.any(String));
  const red = (await artworkId()) ?? "";
  expect(await read(red)).toMatch(/^data:image\/jpeg;base64,\/9j\//);
  expect(JSON.stringify(await app.status())).not.toContain("/9j/");
  const fetching = server.players().filter(({ playing, wantsArtwork }) => playing && wantsArtwork);
  expect(fetching).toHaveLength(1);

  await server.command("artwork none");
  await expect.poll(artworkId).toBeNull();
  expect(await read(red)).toBeNull();
});

it("holds a scheduled track and its picture until their time, and clears progress at its end", async () => {
  const dueMs = Date.now() + 1000;
  await server.command("track title=Next position=0 duration=700 in=1000");
  await server.command("artwork blue 1000");
  await expect.poll(async () => (await den())?.track?.title === "Next" || artworkId()).toBeTruthy();
  expect(Date.now()).toBeGreaterThan(dueMs - 50);
  await expect
    .poll(den)
    .toMatchObject({ track: { title: "Next" }, artworkId: expect.any(String), progress: null });
});

it("sends the commands on offer, by room or unnamed, and refuses the others", async () => {
  await server.command("track title=Long position=60000 duration=180000");
  await server.command("offer pause next seek seek_relative shuffle unshuffle repeat_all");
  await expect.poll(async () => (await den())?.controls).toContain("repeat");
  const lines = ["toggle", "next Hall", "seek Den 1:30", "seek Den -10", "shuffle Den on"];
  for (const line of [...lines, "repeat Hall all"]) await app.run(...line.split(" "));
  await expect
    .poll(() => server.requests)
    .toEqual(["Pause", "Next", "Seek 90000", "SeekRelative -10000", "Shuffle True", "Repeat all"]);
  await expect.poll(den).toMatchObject({ shuffle: true, repeat: "all", seekMaxMs: 180_000 });
  expect((await app.attempt("previous", "Den")).stderr).toContain("does not offer that");
  expect((await app.attempt("seek", "Den", "4:00")).stderr).toContain("past the end");
});

it("is not changed by a group's volume, and drops the progress with the stream", async () => {
  const before = await den();
  await app.client.send({ type: "volume/set", target: before?.group ?? "", volume: 40 });
  await expect.poll(() => server.players().filter(({ volume }) => volume === 40)).toHaveLength(2);
  expect(await den()).toEqual(before);
  await server.command("stop");
  await expect.poll(den).toMatchObject({ playing: false, progress: null });
});
