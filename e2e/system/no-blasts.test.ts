import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import type { Command } from "../../src/shared/commands";
import { ROOMS, startHouse } from "../support/house";
import { loudestDb, peakDb, sineDbOverTime } from "../support/measure";
import { startRecording, type Recording } from "../support/recording";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { sine, SOUND_SERVERS, type SoundServer } from "../support/sound-server";

const PLACES = [...ROOMS, "Laptop", "Low", "High"];
/** Longer than a group's latency, so that all of a change has been heard. */
const SETTLING_S = 0.3;
/** 6 dB, and what is left of the peak of a sine in its power over 25 ms. */
const MOST_RISE_DB = 6.2;

const group = fc.constantFrom("Low", "High");
const room = fc.constantFrom(...ROOMS, "Laptop");

/** None of these asks for anything to be louder. */
const changeOfRoute = fc.oneof(
  fc
    .constantFrom(...PLACES, "card")
    .map((place) => ({ type: "mixer/app/move", app: "paplay", place })),
  fc.record({ type: fc.constant("group/play-here"), group, enabled: fc.boolean() }),
  fc.record({ type: fc.constant("room/play-here"), room, enabled: fc.constant(true) }),
  fc.record({ type: fc.constantFrom("group/equalize", "group/delete"), group }),
  fc.constant({ type: "mixer/device/default", kind: "output", device: "card" }),
  fc.constant({ type: "app/quit" }),
) as fc.Arbitrary<Command>;

const round = fc.record({
  from: fc.constantFrom(...PLACES),
  volumes: fc.array(fc.integer({ min: 8, max: 100 }), { minLength: 5, maxLength: 5 }),
  change: changeOfRoute,
});

describe.each(SOUND_SERVERS)("changes of route on %s", (kind) => {
  let server: SoundServer;
  let app: Roomtone;
  let recordings: Recording[];

  const send = (command: Command) => app.client.send(command);
  const settle = () => Promise.all(recordings.map((recording) => recording.take(SETTLING_S)));
  const marks = () => recordings.map(({ frames }) => frames);
  /** Of any channel, in any 25 ms since the marks. */
  const loudestSince = (starts: number[]) =>
    Math.max(
      ...recordings.flatMap((recording, at) =>
        recording.all(starts[at]).map((samples) => loudestDb(samples, 0.025, 48_000)),
      ),
    );

  /** Gives the marks from which it has listened. */
  async function untilHeard() {
    await settle();
    const starts = marks();
    // A stall can leave a gap in a group's sound, which is not how loud it was.
    const hasSound = async () => {
      const windows = await Promise.all(recordings.map((recording) => recording.take(0.1)));
      return windows.flat().some((samples) => Math.min(...sineDbOverTime(samples, 997)) > -140);
    };
    await expect.poll(hasSound).toBe(true);
    return starts;
  }

  /** In dB, with all that was heard on the way. */
  async function riseBy(change: () => Promise<unknown>) {
    const starts = await untilHeard();
    const before = loudestSince(starts);
    await change();
    await settle();
    return loudestSince(starts) - before;
  }

  async function makeGroups() {
    const groups = { Low: ["Front", "Rear"], High: ["Rear", "Side", "Laptop"] };
    for (const [name, rooms] of Object.entries(groups)) {
      if (!(await app.group(name))) await send({ type: "group/create", name, rooms });
    }
  }

  beforeEach(async () => {
    ({ server } = await startHouse(kind, "7.1"));
    const properties = { "device.description": "Laptop" };
    await server.addCard({ name: "laptop", channelMap: ["left", "right"], properties });
    await server.pactl("set-default-sink", "card");
    // PulseAudio would take a recording of the default output along to the next.
    if (kind === "pulseaudio") await server.pactl("set-default-source", "card.monitor");
    app = await startRoomtone(server.env);
    recordings = await Promise.all(["card", "laptop"].map((sink) => startRecording(server, sink)));
    await makeGroups();
    server.paplay(null, sine({ seconds: 120 }));
    await expect.poll(async () => (await app.status()).mixer.apps[0]?.place).toBeTruthy();
  });

  afterEach(async () => {
    await Promise.all([app.stop(), ...recordings.map((recording) => recording.stop())]);
    await server.stop();
  });

  it(
    "make nothing more than 6 dB louder where nobody can be asked",
    { timeout: 120_000 },
    async () => {
      await send({ type: "room/volume-control", room: "Side", control: "app" });
      const seed = Number(process.env.FUZZ_SEED ?? 14);
      for (const { from, volumes, change } of fc.sample(round, { seed, numRuns: 16 })) {
        await makeGroups();
        const louder = "allow";
        if (["Low", "High"].includes(from))
          await send({ type: "group/play-here", group: from, enabled: true, louder });
        else await send({ type: "room/play-here", room: from, enabled: true, louder });
        await send({ type: "mixer/app/move", app: "paplay", place: from, louder });
        await send({ type: "mixer/app/volume", app: "paplay", volume: 100 });
        for (const [index, volume] of volumes.entries())
          await send({ type: "volume/set", target: PLACES[index]!, volume });

        const rise = await riseBy(async () => {
          await send(change);
          if (change.type !== "app/quit") return;
          await app.exited;
          await settle();
          app = await startRoomtone(server.env);
        });
        expect(rise, JSON.stringify({ from, volumes, change })).toBeLessThan(MOST_RISE_DB);
      }
    },
  );

  it("ask first where someone can answer, and turn up again what they turned down", async () => {
    const volumeOfCard = () => server.pactl("get-sink-volume", "card");
    await send({ type: "volume/set", target: "Low", volume: 15 });
    await send({ type: "group/play-here", group: "Low", enabled: true });
    const off = { type: "group/play-here", group: "Low", enabled: false } as const;
    expect(await send({ ...off, louder: "ask" })).toEqual({
      question: expect.stringMatching(/^This computer's sound will be 49 dB louder in /),
    });
    expect(await app.group("Low")).toMatchObject({ isDefault: true });

    expect(await riseBy(() => app.stop())).toBeLessThan(0.5);
    expect([await server.pactl("get-default-sink"), await volumeOfCard()]).toEqual([
      "card",
      expect.stringContaining(" 15%"),
    ]);
    expect(await riseBy(async () => (app = await startRoomtone(server.env)))).toBeLessThan(
      MOST_RISE_DB,
    );
    await expect.poll(volumeOfCard).toContain("100%");
    expect(await riseBy(() => send({ ...off, louder: "allow" }))).toBeGreaterThan(45);
  });

  it("keep a fixed room from blasting the output that it is moved to", async () => {
    await send({ type: "volume/set", target: "Laptop", volume: 20 });
    await send({ type: "room/volume-control", room: "Laptop", control: "app" });
    await server.pactl("set-sink-volume", "laptop", "100%");
    await send({ type: "volume/set", target: "Laptop", volume: 9 });
    await send({ type: "room/volume-control", room: "Front", control: "fixed", confirmed: true });
    await send({ type: "group/play-here", group: "Low", enabled: true });
    await untilHeard();
    const moved = await app.attempt("room", "move", "Front", "Laptop");
    expect(moved).toMatchObject({ code: 0, stderr: expect.stringContaining("turned down to 30%") });
    const [, laptop] = recordings;
    await laptop!.until(([left]) => peakDb(left!) > -38);
    expect(peakDb(laptop!.all()[0]!)).toBeLessThan(-6 + 30 * Math.log10(0.09) + 1.5);
  });
});
