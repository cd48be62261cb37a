import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import type { ServerKind } from "../../src/main/app/demo/private-server";
import { hasSines, isCleanTone, peakAt, startHouse, untilReady } from "../support/house";
import { firstDifference, GLITCH_DB, peakDb, tone } from "../support/measure";
import { startRecording } from "../support/recording";
import { startReferenceServer } from "../support/reference-server";
import { startRoomtone } from "../support/roomtone";
import { sine, SOUND_SERVERS } from "../support/sound-server";
import { judgeSound } from "../support/stalls";
import { startGroupOfTwo } from "./speakers-rig";

const CUT = "filter PK 1000 -10 2".split(" ");
const [RINGING_WINDOWS, WINDOW_FRAMES] = [5, 2400];

async function start(kind: ServerKind) {
  const { server } = await startHouse(kind, "10 named");
  onTestFinished(server.stop);
  const recording = await startRecording(server, "card");
  onTestFinished(recording.stop);
  const launch = async () => {
    const started = await startRoomtone(server.env);
    onTestFinished(() => started.stop().then(() => {}));
    return started;
  };
  const app = await launch();
  for (const { id } of (await app.status()).rooms)
    await app.client.send({ type: "volume/set", target: id, volume: 100 });
  return { server, recording, app, launch };
}

/** Those of Front's windows. Rear has no EQ, and shows where the sound server itself has lost time. A filter rings on after that. */
function impuritiesDb([front, , rear]: Float32Array[]): number[] {
  const [withEq, without] = [front!, rear!].map((samples) => tone(samples, 48_000).thdnDb);
  return withEq!
    .slice(RINGING_WINDOWS)
    .filter((_, at) => without!.slice(at, at + RINGING_WINDOWS + 1).every((db) => db < -80));
}

describe.each(SOUND_SERVERS)("on %s", (kind) => {
  it("shapes a server's music in one room, with no click as the writer goes back", async () => {
    const { recording, app } = await start(kind);
    const reference = await startReferenceServer();
    onTestFinished(() => reference.stop());
    await app.run("server", reference.url);
    await untilReady(reference, 4);
    await reference.command("play sine 1000");
    await recording.until(([front]) => hasSines(front!, { 1000: -6 }));
    await app.run("eq", "Front", "set", "filter", "PK", "1000", "-10", "100");
    await recording.until(([front]) => hasSines(front!, { 1000: -16 }) && isCleanTone(front!));

    await judgeSound(recording, async () => {
      const from = recording.frames - RINGING_WINDOWS * WINDOW_FRAMES;
      let judged: number[] = [];
      // For as long as the speed is being corrected after the start, no window is pure enough.
      for (let step = 0; step < 60 && (step < 8 || judged.length <= 20); step++) {
        await app.client.send({ type: "volume/set", target: "Side", volume: 90 + (step % 2) });
        await recording.take(0.2);
        if (step % 4 === 3) judged = impuritiesDb(recording.all(from));
      }
      const [, , rear, , centre] = recording.all(from);
      expect(judged.length).toBeGreaterThan(20);
      expect(Math.max(...judged)).toBeLessThan(GLITCH_DB);
      expect(firstDifference(rear!, centre!)).toBe(-1);
    });
    await judgeSound(recording, async () => {
      const from = recording.frames;
      for (const gainDb of [-3, -20, 0, -10]) {
        const filters = [{ type: "peak" as const, hz: 1000, gainDb, q: 2, enabled: true }];
        await app.client.send({ type: "eq/set", room: "Front", eq: { filters }, louder: "allow" });
        await recording.until(([front]) => hasSines(front!, { 1000: gainDb - 6 }));
      }
      // What is left of a sine of 1 kHz after this is its changes alone, and a click would stand out.
      const restDb = (samples: Float32Array) =>
        peakDb(
          samples
            .subarray(2)
            .map(
              (sample, at) => sample - 2 * Math.cos(Math.PI / 24) * samples[at + 1]! + samples[at]!,
            ),
        );
      const [front, , rear] = recording.all(from);
      expect(restDb(front!)).toBeLessThan(Math.max(GLITCH_DB, restDb(rear!) + 6));
    });
    await app.run("eq", "Front", "off");
    await recording.until(
      ([front, , rear]) => isCleanTone(rear!) && firstDifference(front!, rear!) < 0,
    );
  });
});

it("shapes this computer's sound in a room and on a speaker, and gives no blast when a boost goes", async () => {
  const { server, recording, here, sink } = await startGroupOfTwo("pulseaudio");
  server.paplay(sink, sine({ seconds: 60, frequencyHz: 1000 }));
  await here.run("eq", "Patio", "set", ...CUT, "balance", "L100");
  await recording.until(
    ([front, , left, right]) =>
      hasSines(front!, { 1000: -6 }) &&
      hasSines(left!, { 1000: -16 }) &&
      hasSines(right!, { 1000: null }),
  );
  await here.run("eq", "Front", "set", "filter", "PK", "50", "18", "8");
  await recording.until(([front]) => hasSines(front!, { 1000: -24 }));

  const from = recording.frames;
  expect((await here.attempt("eq", "Front", "reset")).stderr).toContain("Front is turned down");
  const { volume } = (await here.room("Front"))!;
  await recording.until(([front]) => hasSines(front!, { 1000: peakAt(volume) }));
  await recording.take(0.5);
  expect(peakDb(recording.all(from)[0]!)).toBeLessThan(-18);
});

it("imports a file, keeps it across a restart, and changes nothing for a bad one", async () => {
  const { server, app, launch } = await start("pulseaudio");
  const file = (name: string, content: string | Buffer) => {
    writeFileSync(join(server.directory, name), content);
    return join(server.directory, name);
  };
  const good = file(
    "good.txt",
    "Preamp: -6.1 dB\r\nFilter 1: ON LSC Fc 105 Hz Gain 6,0 dB Q 0,70\r\nDelay: 3 ms\r\n",
  );
  expect(await app.attempt("eq", "Front", "import", good)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("Line 3 is skipped"),
  });
  await app.run("eq", "Front", "set", "--treble", "-2dB");
  await app.run("delay-trim", "Front", "-0.25ms");
  const exported = await app.run("eq", "Front", "export");
  for (const [path, why] of [
    [file("unstable.txt", "Filter: ON PK Fc 90 Hz Gain 3 dB Q -1"), "unstable"],
    [file("large.txt", Buffer.alloc(1e6, "a")), "too large"],
    [file("picture.png", Buffer.from([0x89, 0x50, 0, 0, 1])), "not text"],
    [file("letter.txt", "Dear all"), "no EQ"],
    [server.directory, "folder"],
    ["/dev/zero", "too large"],
  ]) {
    const { code, stderr } = await app.attempt("eq", "Front", "import", path!);
    expect([code, stderr.trim().split("\n")]).toEqual([1, [expect.stringContaining(why!)]]);
  }
  await app.stop();
  const again = await launch();
  expect(await again.run("eq", "Front", "export")).toBe(exported);
  expect(await again.run("eq", "Front")).toMatch(/treble -2 dB.*Low shelf, 105 Hz, \+6 dB/s);
  expect(await again.run("status")).toMatch(/Front .*delay -0.25 ms, EQ/);
});
