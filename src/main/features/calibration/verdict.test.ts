import { describe, expect, it } from "vitest";
import { roomResponse } from "../../../../e2e/support/acoustics";
import { chirpsOf, rounds, soundOf, type Heard, type Microphone } from "./testing/rooms";
import { turnsOf, type Turn } from "./schedule";
import { verdictsOf, type Verdict } from "./verdict";

const PLAIN = roomResponse({ seed: 1 });
/** Its loudest arrival is 13 dB above its first, and 54 ms later. */
const NEXT_DOOR = roomResponse({ seed: 2, reflections: [[54, 4.5]] });
const KITCHEN = roomResponse({ seed: 3, reflections: [[3, -2]] });

const heard = (delayMs: number, gain = 0.3, response = PLAIN): Heard => ({
  response,
  delayMs,
  gain,
});

function measure(
  count: number,
  heardIn: (turn: Turn) => Heard | null,
  microphone: Microphone = {},
  turns = rounds(count),
) {
  return verdictsOf(chirpsOf(turns, heardIn, { noise: 1e-4, ...microphone }), count);
}

function apartMs(verdicts: unknown[]): number[] {
  const all = verdicts as Verdict[];
  return all.slice(1).map(({ lateMs }) => lateMs - all[0]!.lateMs);
}

const near = (value: number) => expect.closeTo(value, 1.5);

it("takes the first arrival, with a clock that is 200 ppm off and noise 20 dB below", () => {
  const rooms = [
    heard(60.01),
    heard(560.33, 0.1, NEXT_DOOR),
    heard(83.77, 0.2, KITCHEN),
    heard(301.5, 0.075),
  ];
  const energy = soundOf(PLAIN, "chirp").reduce((sum, sample) => sum + sample ** 2, 0);
  const noise = (0.075 * Math.sqrt(energy / 24_000)) / 10;
  const verdicts = measure(4, ({ room }) => rooms[room]!, { ppm: 200, noise }) as Verdict[];
  expect(apartMs(verdicts)).toEqual([500.32, 23.76, 241.49].map(near));
  expect(verdicts[3]!.levelDb - verdicts[0]!.levelDb).toBeCloseTo(-12, 0);
  expect(verdicts.map(({ polarity }) => polarity)).toEqual([
    "normal",
    "normal",
    "normal",
    "normal",
  ]);
});

it("names the loudspeaker that is wired backwards, and does not guess for one that is unlike", () => {
  // In quadrature to the others, so that it is as much one way round as the other.
  const unlike = PLAIN.map((_, at) =>
    [1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21].reduce(
      (sum, by) => sum + ((PLAIN[at - 40 - by] ?? 0) - (PLAIN[at - 40 + by] ?? 0)) / by,
      0,
    ),
  );
  const verdicts = measure(3, ({ room, side }) =>
    heard(10, room === 1 && side === "left" ? -0.3 : 0.3, room === 2 ? unlike : PLAIN),
  );
  expect(verdicts).toMatchObject([
    { polarity: "normal" },
    { polarity: "reversed", reversed: ["left"] },
    { polarity: "unsure" },
  ]);
});

it("is not misled by a piece that the recording has lost, or by one silent side", () => {
  const heardIn = ({ room, side }: Turn) =>
    room === 1 && side === "left" ? null : heard(20 + 7 * room);
  const verdicts = measure(
    2,
    heardIn,
    { ppm: -150, loses: { atMs: 7900, ms: 21.333 } },
    rounds(2, 4),
  );
  expect(apartMs(verdicts)).toEqual([near(7)]);
  expect(verdicts[1]).toMatchObject({ missing: "left" });
});

it.each([1, 2, 3])("judges the wiring by whole chirps, if a stall has torn repeat %i", (repeat) => {
  const turns = rounds(2, 4);
  const torn = turns.filter(({ room, side }) => room === 1 && side === "right")[repeat - 1]!;
  const chirps = chirpsOf(
    turns,
    (turn) => heard(20, turn.room === 1 && turn.side === "right" ? -0.3 : 0.3),
    {
      noise: 1e-4,
      pauses: { atMs: torn.leftMs + 100, ms: 21.333 },
    },
  );
  expect(verdictsOf(chirps, 2)).toMatchObject([
    { polarity: "normal" },
    { polarity: "reversed", reversed: ["right"] },
  ]);
});

it("places a room by its neighbours, where losses cut it off from the reference", () => {
  const turns = rounds(4, 5);
  const losses = [3, 7, 10, 14, 17, 21, 28, 31].map((turn, index) => ({
    atMs: turns[turn]!.leftMs - 1,
    ms: 5.3 * (1 + index),
  }));
  const front = Float32Array.of(0, 1, 0);
  const chirps = turns.map((turn) => {
    const lostMs = losses.reduce((sum, { atMs, ms }) => sum + (atMs < turn.leftMs ? ms : 0), 0);
    return {
      ...turn,
      heard: { recordedMs: turn.leftMs + 10 * turn.room - lostMs, levelDb: 0, front },
    };
  });
  expect(apartMs(verdictsOf(chirps, 4))).toEqual([10, 20, 30].map(near));
});

describe("a microphone that is carried", () => {
  const turns = [0, 1, 0].flatMap((room, visit) => turnsOf([room], 4, 1000 + 30_000 * visit));
  const heardIn = ({ room }: Turn) => heard(20 + 33.3 * room);

  it("has its drift found by the way back", () => {
    expect(apartMs(measure(2, heardIn, { ppm: 200 }, turns))).toEqual([near(33.3)]);
  });

  it("gives no result if the way back does not fit", () => {
    // Either room can stand by itself, but not against the other.
    expect(measure(2, heardIn, { loses: { atMs: 20_000, ms: 5.3 } }, turns)).toContain("unsteady");
  });
});

it.each<[string, (turn: Turn) => Heard | null, Microphone, string]>([
  ["silent", () => null, {}, "unheard"],
  ["silent, in a recording of pure zeros", () => null, { noise: 0 }, "unheard"],
  ["heard only as crosstalk", () => heard(20, 0.001), { noise: 0 }, "unheard"],
  ["in noise", () => heard(20, 0.004), { noise: 0.003 }, "noisy"],
  ["clipping", () => heard(20, 12), {}, "clipped"],
  ["clipping below full scale", () => heard(20, 4), { clipsAt: 0.3 }, "clipped"],
  ["different in each repeat", ({ round }) => heard(20 + [0, 3, 1][round]!), {}, "unsteady"],
  ["under a gain control", ({ round }) => heard(20, 0.3 / 1.5 ** round), {}, "unsteady-level"],
  [
    "heard round corners",
    () => heard(20, 0.02, roomResponse({ seed: 4, reflections: [[5, 14]] })),
    {},
    "indirect",
  ],
])("says so of a room that is %s", (_, heardIn, microphone, doubt) => {
  const [first, second] = measure(
    2,
    (turn) => (turn.room === 0 ? heard(20) : heardIn(turn)),
    microphone,
  );
  expect([typeof first, second]).toEqual(["object", doubt]);
});

it("does not take a room that is very late for the one after it", () => {
  const verdicts = measure(3, ({ room }) => [heard(20), heard(1400), null][room]!);
  expect(verdicts.map((verdict) => typeof verdict)).toEqual(["object", "string", "string"]);
});

it("has five rounds of four rooms over within 50 s", () => {
  expect(rounds(4, 5).at(-1)!.leftMs).toBeLessThan(50_000);
});
