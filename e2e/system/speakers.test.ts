// The built-in server, against another Roomtone and the reference players.

import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it, onTestFinished } from "vitest";
import { referencePython } from "../../scripts/setup/python";
import { hasSines, isCleanTone, isSilent, peakAt, untilReady } from "../support/house";
import { peakDb, sineDb, skew, weakestSineDb } from "../support/measure";
import { startNetwork } from "../support/network";
import { startReferencePlayer } from "../support/reference-player";
import { startReferenceServer } from "../support/reference-server";
import { noise, sine, SOUND_SERVERS } from "../support/sound-server";
import { judgeSound } from "../support/stalls";
import { waveOf } from "../support/wave";
import { startComputer, startGroupOfTwo, startTwoComputers } from "./speakers-rig";

const MUSIC = sine({ seconds: 90, frequencyHz: 1000 });

describe.each(SOUND_SERVERS)("on %s", (kind) => {
  it("a room, another Roomtone and both reference players are found, and keep their ratios", async () => {
    const network = await startNetwork();
    onTestFinished(network.stop);
    const { server, recording, here, there } = await startTwoComputers(kind, network, "7.1");
    const { prefix } = network.second;
    for (const options of [
      { release: "9.0.0", name: "New", sink: "pair3", reach: { port: 9001, prefix } },
      { release: "7.5.0", name: "Old", sink: "pair4", reach: { port: 9002, prefix } },
    ] as const) {
      onTestFinished((await startReferencePlayer(server, options)).kill);
    }
    const speakers = async () => (await here.status()).speakers;
    await expect
      .poll(async () => (await speakers()).map(({ name }) => name), { timeout: 30_000 })
      .toEqual(["New", "Old", "Rear"]);
    // This computer has a room of that name, switched off.
    await here.run("speaker", "add", "Rear", "--name", "Patio");
    await here.run("volume", "Front", "80");
    await here.run("volume", "Patio", "60");
    await here.run("group", "create", "House", "Front", "Patio", "New", "Old");
    for (const [name, volume] of Object.entries({ New: 40, Old: 20 })) {
      await here.client.send({ type: "volume/set", target: name, volume });
    }
    await here.run("group", "play-here", "House", "--yes");
    server.paplay(null, MUSIC);

    const hear = (volumes: number[]) =>
      recording.until(
        (window) =>
          volumes.every((volume, at) => {
            const heardDb = sineDb(window[2 * at]!, 1000);
            return volume === 0
              ? heardDb < -90
              : Math.abs(heardDb - peakAt(volume, at < 2 ? "device" : "app")) < 0.3;
          }),
        30_000,
      );
    await hear([80, 60, 40, 20]);
    for (const [level, volumes] of [
      [100, [100, 75, 50, 25]],
      [0, [0, 0, 0, 0]],
      [80, [80, 60, 40, 20]],
    ] as const) {
      await here.client.send({ type: "volume/set", target: "House", volume: level });
      await hear([...volumes]);
    }
    const state = await here.status();
    expect(state.rooms.map(({ name }) => name)).toEqual(["Front"]);
    expect(state.groups[0]).toMatchObject({
      members: [{ ratio: 1 }],
      speakers: [{ ratio: 0.75 }, { ratio: 0.5 }, { ratio: 0.25 }],
    });
    expect(state.groups[0]!.latencyMs).toBeGreaterThan(250);
    expect(await here.run("speaker", "list")).toMatch(
      /^Patio .*Playing House, [^\n]*bit\nNew [^\n]*bit\nOld .*not encrypted$/,
    );
    expect((await there.status()).nowPlaying[0]?.track?.title).toMatch(/paplay|pacat/);
  }, 120_000);

  it("a speaker is in sync, and one that freezes or dies costs the room nothing", async () => {
    const { server, recording, here, there, sink, untilIt } = await startGroupOfTwo(kind);
    const hiss = server.paplay(sink, noise({ seconds: 60 }));
    await untilIt("Patio", "playing");
    await judgeSound(recording, async () => {
      const isInSync = ([front, , rear]: Float32Array[]) => {
        const { unmatched, p95Us } = skew(front!, rear!, 48_000);
        return unmatched === 0 && p95Us < 500;
      };
      await recording.until(isInSync, 20_000, 2);
    });
    await hiss.stop();

    server.paplay(sink, MUSIC);
    await recording.until(([front, , rear]) => isCleanTone(front!) && isCleanTone(rear!));
    await judgeSound(recording, async () => {
      const from = recording.frames;
      process.kill(there.pid, "SIGSTOP");
      await recording.take(2);
      process.kill(there.pid, "SIGCONT");
      await recording.until(([, , rear]) => isCleanTone(rear!));
      expect(weakestSineDb(recording.all(from)[0]!)).toBeGreaterThan(-7);
    });
    const { latencyMs } = (await here.group("House"))!;
    await there.stop("SIGKILL");
    await untilIt("Patio", "absent");
    expect((await here.group("House"))!.latencyMs).toBeGreaterThan(latencyMs! - 100);
    await recording.until(([front, , rear]) => isCleanTone(front!) && isSilent(rear!));

    const report = async () => (await here.attempt("doctor", "Patio", "--json")).stdout;
    await expect.poll(report).toContain("No speaker is listening at <speaker>");
    expect(JSON.parse(await report()).findings).toMatchObject([{ code: "speaker-absent" }]);
  }, 90_000);
});

it("a notification takes no speaker, and music lets it go again", async () => {
  const { server, recording, here, there, sink, untilIt } = await startGroupOfTwo("pulseaudio");
  const from = recording.frames;
  await server.paplay(sink, sine({ seconds: 1 })).done;
  const ring = join(server.directory, "ring.wav");
  writeFileSync(ring, waveOf(sine({ seconds: 5 })));
  await server.run("paplay", `--device=${sink}`, "--property=media.role=event", ring);
  await recording.until(([front]) => isSilent(front!));
  expect(peakDb(recording.all(from)[0]!)).toBeCloseTo(-6, 0);
  expect(isSilent(recording.all(from)[2]!)).toBe(true);

  const music = server.paplay(sink, MUSIC);
  await recording.until(([, , rear]) => isCleanTone(rear!));
  await there.run("volume", "Rear", "50");
  await expect.poll(async () => (await here.group("House"))!.speakers[0]!.ratio).toBe(0.5);
  await music.stop();
  await untilIt("Patio", "idle");
  await expect.poll(async () => (await there.room("Rear"))!.connected).toBe(false);
});

it("Music Assistant keeps a speaker until the user takes it, and gets it back", async () => {
  const { server, recording, here, there, url, untilIt } = await startGroupOfTwo("pulseaudio");
  await there.run("servers", "mode", "anyone");
  const reference = await startReferenceServer({ musicAssistant: true });
  onTestFinished(() => reference.stop());
  await reference.command(`dial ${url} playback`);
  await untilReady(reference, 1);
  await reference.command("play sine 3000");
  await recording.until(([, , rear]) => hasSines(rear!, { 3000: -6 }));

  const from = recording.frames;
  const { stderr } = await here.attempt("group", "play-here", "House", "--yes");
  expect(stderr).toMatch(/Patio: Held by another server.*roomtone speaker take/);
  server.paplay(null, MUSIC);
  await recording.until(([front]) => hasSines(front!, { 1000: -6 }));
  await recording.take(4);
  expect(sineDb(recording.all(from)[2]!, 1000)).toBeLessThan(-80);
  expect(reference.players()[0]).toMatchObject({ playing: true, ready: true });

  await here.run("speaker", "take", "Patio");
  await recording.until(([, , rear]) => hasSines(rear!, { 1000: -6, 3000: null }));
  await reference.command("hang_up");
  await reference.command(`dial ${url} playback`);
  await untilIt("Patio", "taken-back");
  await untilReady(reference, 1);
  await recording.take(2);
  expect(reference.players()[0]?.ready).toBe(true);
  await recording.until(([front, , rear]) => hasSines(front!, { 1000: -6 }) && isSilent(rear!));
});

it("an announcement reaches a room and an idle speaker together, and leaves the volumes", async () => {
  const { server, recording, here, there } = await startGroupOfTwo("pulseaudio");
  await here.run("volume", "House", "30");
  const file = join(server.directory, "hiss.wav");
  writeFileSync(file, waveOf(noise({ seconds: 2 })));
  await judgeSound(recording, async () => {
    const from = recording.frames;
    await here.run("announce", "House", "--file", file, "--volume", "70");
    await recording.until(([front]) => !isSilent(front!));
    await recording.until(([front, , rear]) => isSilent(front!) && isSilent(rear!));
    const [front, , rear] = recording.all(from) as [Float32Array, Float32Array, Float32Array];
    const start = front.findIndex((sample) => Math.abs(sample) > 0.001);
    const [ours, theirs] = [front, rear].map((one) =>
      one.subarray(start + 4800, start + 4800 + 72_000),
    ) as [Float32Array, Float32Array];
    expect(skew(ours, theirs, 48_000)).toMatchObject({ unmatched: 0 });
    expect(skew(ours, theirs, 48_000).maxUs).toBeLessThan(1000);
    expect(Math.abs(rear.findIndex((sample) => Math.abs(sample) > 0.001) - start)).toBeLessThan(
      480,
    );
    expect(sineDb(theirs, 1000) - sineDb(ours, 1000)).toBeCloseTo(0, -0.5);
  });
  await expect.poll(async () => (await there.room("Rear"))!.volume).toBe(30);
  expect(await here.run("volume", "Patio")).toBe("30");

  writeFileSync(file, waveOf(noise({ seconds: 20 })));
  await here.run("announce", "Patio", "--file", file, "--volume", "70");
  await expect.poll(async () => (await there.room("Rear"))!.volume).toBe(70);
  await here.stop();
  await expect.poll(async () => (await there.room("Rear"))!.volume).toBe(30);
});

it("speakers, their limits and their pairings outlive a restart, and bad input changes nothing", async () => {
  const { server, recording, here, there, url, speaker } = await startGroupOfTwo("pulseaudio");
  await there.run("servers", "mode", "paired");
  const { rooms, network } = await here.status();
  for (const [args, refusal] of [
    [["add", url], /That is Patio/],
    [["add", `ws://127.0.0.1:${network.port}/sendspin/${rooms[0]!.id}`], /own rooms/],
    [["add", "ftp://box"], /starts with ws/],
    [["add", "Pateo"], /no speaker named/],
    [["rename", "Patio", "front"], /already taken/],
    [["pair", "Patio", "--token", "hello"], /not a pairing token/],
    [["pair", "Patio", "--token", await here.run("token", "Front")], /another speaker's/],
    [["listen", "on", "--port", String(network.port)], /already in use/],
  ] as const) {
    expect(await here.attempt("speaker", ...args)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(refusal),
    });
  }
  expect(await here.status()).toMatchObject({
    speakers: [{ name: "Patio" }],
    speakerPort: { port: null },
    trust: { servers: [] },
  });
  await here.run("speaker", "pair", "Patio", "--token", await there.run("token", "Rear"));
  await here.run("room", "max-volume", "Patio", "50");
  await here.run("mute-all");
  expect(await speaker("Patio")).toMatchObject({ paired: true, volume: 50, muted: true });
  await here.run("mute-all", "off");

  await here.stop();
  const again = await startComputer(server, "Front");
  server.paplay((await again.group("House"))!.sink, MUSIC);
  await recording.until(([, , rear]) => hasSines(rear!, { 1000: peakAt(50) }));
  await there.run("volume", "Rear", "90");
  await expect.poll(async () => (await there.room("Rear"))!.volume).toBe(50);
  await again.run("speaker", "forget", "Patio");
  await recording.until(([front, , rear]) => !isSilent(front!) && isSilent(rear!));
  expect((await again.group("House"))!.speakers).toEqual([]);
  await expect.poll(async () => (await there.status()).trust.servers[0]?.pairedRooms).toEqual([]);
});

it("speakers that dial get no sound until they are added and paired, by either kind of code", async () => {
  const { server, recording, here, speaker, untilIt } = await startTwoComputers("pulseaudio");
  await here.run("speaker", "listen", "on", "--port", "0");
  const url = `ws://127.0.0.1:${(await here.status()).speakerPort.port}/sendspin`;
  const player = await startReferencePlayer(server, {
    release: "9.0.0",
    name: "Phone",
    sink: "pair3",
    reach: { url },
    args: ["--unpaired-access=false"],
  });
  onTestFinished(player.kill);
  const script = fileURLToPath(new URL("../support/reference_speaker.py", import.meta.url));
  const printed = spawn(await referencePython(), [script, url, "12345678"]);
  onTestFinished(() => void printed.kill());
  let printedOutput = "";
  for (const stream of [printed.stdout, printed.stderr])
    stream.on("data", (text) => (printedOutput += text));
  await here.run("group", "create", "House", "Front");
  server.paplay((await here.group("House"))!.sink, MUSIC);
  await untilIt("Phone", "found");
  await untilIt("Printed", "found");
  await here.run("group", "add", "House", "Phone", "Printed");
  await untilIt("Phone", "unapproved");
  expect(isSilent(recording.all()[4]!)).toBe(true);

  await here.run("speaker", "pair", "Phone");
  await expect.poll(player.output).toMatch(/\d{3}-\d{3}\b/);
  await here.run("speaker", "code", "Phone", /code:? (\d{3}-\d{3})/.exec(player.output())![1]!);
  await recording.until((window) => hasSines(window[4]!, { 1000: peakAt(25, "app") }));

  expect((await here.attempt("speaker", "pair", "Printed")).stderr).toContain("Press the button");
  expect(printedOutput).toBe("");
  printed.stdin.write("press\n");
  await here.run("speaker", "code", "Printed", "1234", "5678");
  await expect.poll(() => printedOutput).toBe("chunk\n");
  expect(await speaker("Printed")).toMatchObject({
    paired: true,
    streamFormat: { codec: "flac", sampleRate: 44_100 },
  });
}, 90_000);
