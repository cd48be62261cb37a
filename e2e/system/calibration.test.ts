// The card's channels go through made-up rooms into a null sink, which is the microphone.

import { describe, expect, it, onTestFinished } from "vitest";
import type { ServerKind } from "../../src/main/app/demo/private-server";
import type { RoomTiming } from "../../src/shared/calibration";
import { roomResponse } from "../support/acoustics";
import { startAir, type Path } from "../support/air";
import { isCleanTone, isSilent, peakAt, startHouse } from "../support/house";
import { peakDb, skew } from "../support/measure";
import { startRecording } from "../support/recording";
import { startRoomtone } from "../support/roomtone";
import { noise, sine, SOUND_SERVERS } from "../support/sound-server";
import { judgeSound } from "../support/stalls";
import { startGroupOfTwo } from "./speakers-rig";

const MINUTES = 60_000;
const LONG = { timeout: 3 * MINUTES };

function pathsOf(room: number, delayMs: number, gainDb: number, signs = [1, 1]): Path[] {
  return signs.map((sign, side) => {
    const channel = 2 * room + side;
    // A reflection is louder than the direct sound, at another time in each room.
    const response = roomResponse({ seed: channel + 1, reflections: [[4 + 7 * room, 2]] }).subarray(
      0,
      4096,
    );
    return {
      channel,
      response,
      delayMs: delayMs + 2 * side,
      gain: 0.25 * sign * 10 ** (gainDb / 20),
    };
  });
}

async function startRig(kind: ServerKind, paths: Path[]) {
  const { server } = await startHouse(kind, "7.1");
  onTestFinished(server.stop);
  await server.pactl("set-default-source", "card.monitor");
  const recording = await startRecording(server, "card");
  onTestFinished(recording.stop);
  const air = await startAir(server, { name: "card", channelMap: recording.channelMap }, paths);
  onTestFinished(air.remove);
  const app = await startRoomtone(server.env);
  onTestFinished(() => app.stop().then(() => {}));
  for (const { id } of (await app.status()).rooms)
    await app.client.send({ type: "volume/set", target: id, volume: 100 });
  const isListening = async () =>
    (await server.pactl("list", "source-outputs")).includes('"Measurement"');
  const untilPhase = (phase: string) =>
    expect
      .poll(async () => (await app.status()).measurement?.phase, {
        timeout: MINUTES,
        interval: 250,
      })
      .toBe(phase);
  return { server, recording, air, app, isListening, untilPhase };
}

function expectNear(values: (number | null)[], wanted: number[], within: number) {
  const misses = values.map((value, index) => Math.abs((value ?? Number.NaN) - wanted[index]!));
  expect(
    Math.max(...misses),
    `${values.join(", ")}, and not ${wanted.join(", ")}`,
  ).toBeLessThanOrEqual(within);
}

describe.each(SOUND_SERVERS)("on %s", (kind) => {
  it(
    "finds each room's delay, level and wiring, and makes them arrive together",
    LONG,
    async () => {
      const latesMs = [12.5, 0, 187.375];
      const { server, recording, app, isListening } = await startRig(kind, [
        ...pathsOf(0, latesMs[0]!, 0),
        ...pathsOf(1, latesMs[1]!, -6),
        ...pathsOf(2, latesMs[2]!, -3, [1, -1]),
      ]);
      await app.run("group", "create", "House", "Front", "Rear", "Centre");
      await app.run("delay", "Front", "40");
      let rooms: RoomTiming[] = [];
      await judgeSound(recording, async () => {
        ({ rooms } = JSON.parse(
          await app.run(
            "calibrate",
            "Front",
            "Rear",
            "Centre",
            "--microphone",
            "air.monitor",
            "--json",
          ),
        ));
        expect(rooms.flatMap(({ problem }) => problem ?? [])).toEqual([]);
        expectNear(
          rooms.map(({ lateMs }) => lateMs),
          [0, 27.5, 214.875],
          0.1,
        );
      });
      expectNear(
        rooms.map(({ levelDb }) => levelDb),
        [0, -6, -3],
        1,
      );
      expect(rooms.map(({ room, polarity }) => `${room} ${polarity}`).join(", ")).toBe(
        "Front normal, Rear normal, Centre reversed",
      );
      expect(rooms[2]!.notes.join(". ")).toContain("The right loudspeaker of Centre is wired");
      expect(await app.room("Centre")).toMatchObject({ delayMs: 0, delayTrimUs: 0, volume: 100 });
      expect(await isListening()).toBe(false);
      const [, , , , , , ...side] = recording.all();
      expect(side.every(isSilent)).toBe(true);

      await app.run("calibrate", "--apply", "--levels");
      const { members, sink } = (await app.group("House"))!;
      expectNear(
        members.map(({ ratio }) => 60 * Math.log10(ratio / members[1]!.ratio)),
        [-6, 0, -3],
        1,
      );
      server.paplay(sink, noise({ seconds: 40 }));
      await recording.until(([, , rear]) => !isSilent(rear!));
      // While a new sound's speed is being corrected, a room that plays far ahead is off by its share of that.
      const apartUs = async () => {
        const audio = await recording.take(2);
        const [first, ...others] = latesMs.map((ms, room) =>
          audio[2 * room]!.subarray(24_000 - 48 * ms).subarray(0, 48_000),
        );
        return Math.max(...others.map((one) => skew(first!, one, 48_000).p95Us));
      };
      await expect.poll(apartUs, { timeout: 30_000 }).toBeLessThanOrEqual(100);
      await app.run("calibrate", "--undo");
      expect((await app.status()).rooms.slice(0, 3)).toMatchObject(
        [40, 0, 0].map((delayMs) => ({ delayMs, delayTrimUs: 0, volume: 100 })),
      );
    },
  );
});

it(
  "carries the microphone, keeps to a maximum, and says which room was not measured",
  LONG,
  async () => {
    const [front, rear] = [pathsOf(0, 3, 0), pathsOf(1, 45.25, 0)];
    const { recording, air, app, untilPhase } = await startRig("pulseaudio", front);
    await app.run("room", "max-volume", "Rear", "80");
    await app.run("mute", "Side", "on");
    await app.client.send({
      type: "calibration/start",
      rooms: ["Front", "Side", "Rear"],
      microphone: air.microphone,
      carry: true,
    });
    for (const paths of [rear, front]) {
      await untilPhase("waiting");
      air.paths = paths;
      await app.client.send({ type: "calibration/continue" });
    }
    await untilPhase("done");
    const [first, muted, second] = (await app.status()).measurement!.rooms!;
    expectNear([first!.lateMs, second!.lateMs], [0, 42.25], 0.3);
    expect(muted).toMatchObject({ lateMs: null, problem: "Side is muted" });
    expect(peakDb(recording.all()[2]!)).toBeCloseTo(peakAt(80) - 12, 0);
  },
);

it("can be cancelled, which closes the microphone and brings the music back", async () => {
  const { server, recording, app, isListening } = await startRig("pulseaudio", []);
  await app.run("group", "create", "House", "Front", "Rear", "Side");
  server.paplay((await app.group("House"))!.sink, sine({ seconds: 40 }));
  await recording.until(([front]) => isCleanTone(front!));
  const command = app.attempt(
    "calibrate",
    "Front",
    "Rear",
    "--microphone",
    "Monitor of Air",
    "--apply",
  );
  await recording.until(([front, , , , , , side]) => isSilent(front!) && isCleanTone(side!));
  expect(await isListening()).toBe(true);
  expect((await app.attempt("calibrate", "Side", "--microphone", "air.monitor")).stderr).toContain(
    "Another measurement",
  );
  await app.client.send({ type: "calibration/cancel" });
  expect(await command).toMatchObject({ code: 1, stderr: "The measurement was cancelled\n" });
  await recording.until(([front]) => isCleanTone(front!));
  expect(await isListening()).toBe(false);
  expect((await app.attempt("calibrate", "--apply")).stderr).toContain("no measurement");
  expect((await app.attempt("calibrate", "Front", "--microphone", "Tuba")).stderr).toContain(
    'no input named "Tuba"',
  );
});

it("measures a speaker beside a room", LONG, async () => {
  const { server, recording, here } = await startGroupOfTwo("pulseaudio");
  const air = await startAir(server, { name: "card", channelMap: recording.channelMap }, [
    ...pathsOf(0, 0, 0),
    ...pathsOf(1, 120.5, 0),
  ]);
  onTestFinished(air.remove);
  await judgeSound(recording, async () => {
    await here.run("calibrate", "House", "--microphone", air.microphone, "--apply");
    const [{ delayMs, delayTrimUs }] = (await here.status()).speakers as [
      { delayMs: number; delayTrimUs: number },
    ];
    // The speaker is no closer to our clock than that.
    expectNear([delayMs + delayTrimUs / 1000], [120.5], 0.5);
  });
});
