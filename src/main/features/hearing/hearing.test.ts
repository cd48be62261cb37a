import { describe, expect, it } from "vitest";
import { describeHearing } from "../../../shared/describe";
import type { RoomApp } from "../../../shared/state";
import {
  ANNOUNCEMENT,
  NO_EVIDENCE,
  roomHearingOf,
  sharedHearingOf,
  speakerHearingOf,
  type RoomEvidence,
  type Source,
} from "./hearing";

type Room = Parameters<typeof roomHearingOf>[0];

const MUSIC: Source = { kind: "server", id: null, name: "Music Assistant" };
const HOUSE: Source = { kind: "group", id: "house", name: "House" };
const OWN_SINK: Source = { kind: "group", id: "kitchen", name: "Kitchen" };
const TURNTABLE: Source = { kind: "input", id: "line", name: "Turntable" };
const RADIO: RoomApp = { name: "Radio", obeys: true, throughRoomtone: false, silenced: false };

function room(changes: Partial<Room>, evidence: Partial<RoomEvidence> = {}) {
  const usual: Room = { name: "Kitchen", activity: "playing", muted: false, volume: 30, apps: [] };
  const facts = { ...usual, ...changes };
  const hearing = roomHearingOf(facts, { ...NO_EVIDENCE, sources: [MUSIC], ...evidence });
  return { id: "kitchen", name: facts.name, hearing };
}

it.each<[Partial<Room>, Partial<RoomEvidence>, string | null]>([
  [{}, {}, "Playing from Music Assistant"],
  [{ muted: true }, { sources: [] }, null],
  [{ muted: true }, {}, "Silent: Kitchen is muted"],
  [{ volume: 0 }, {}, "Silent: Kitchen is turned down to 0"],
  [{ volume: 0 }, { sources: [ANNOUNCEMENT, MUSIC] }, "Playing an announcement"],
  [{ activity: "unplugged" }, {}, "Silent: Kitchen is unplugged"],
  [{}, { isFailing: true }, "Silent: Kitchen's output is not taking sound"],
  [{}, { mixer: "its card is muted" }, "Silent: its card is muted"],
  [{}, { isStarved: true }, "Silent: no sound arrives from Music Assistant"],
  [{}, { isStarved: true, sources: [MUSIC, TURNTABLE] }, "Playing Turntable"],
  [{}, { mutedInputs: ["line"], sources: [TURNTABLE] }, "Silent: Turntable is muted, or at 0"],
  [{}, { amplifier: "its amplifier is off" }, "Silent: its amplifier is off"],
  [{ apps: [RADIO] }, { sources: [] }, "Playing Radio"],
  [{ apps: [RADIO] }, { sources: [HOUSE] }, "Playing this computer through House, and Radio"],
  [{ apps: [RADIO] }, {}, "Playing from Music Assistant, and Radio"],
  [{ apps: [RADIO] }, { isDropped: true }, "Silent: PipeWire plays nothing on Kitchen's channels"],
  [{ apps: [RADIO] }, { isFailing: true }, "Playing Radio"],
  [{ apps: [{ ...RADIO, throughRoomtone: true }] }, { sources: [OWN_SINK] }, "Playing Radio"],
  [{ apps: [{ ...RADIO, obeys: false }], muted: true }, {}, "Playing Radio"],
  [{ apps: [RADIO], muted: true }, { sources: [] }, "Silent: Kitchen is muted"],
  [
    { apps: [{ ...RADIO, silenced: true }] },
    { sources: [] },
    "Silent: Radio or its output is muted, or at 0",
  ],
])("a room with %j and %j: %s", (changes, evidence, words) => {
  const { hearing, id } = room(changes, evidence);
  expect(describeHearing({ id, hearing })).toBe(words);
  expect(hearing.heard).toBe(words?.startsWith("Playing") ?? false);
});

it("blames the amplifier only where some source lacks nothing else", () => {
  const causeOf = (changes: Partial<Room>) =>
    room(changes, { amplifier: "off" }).hearing.obstacle?.cause;
  expect(causeOf({ muted: true })).toBe("muted");
  expect(causeOf({ muted: true, apps: [{ ...RADIO, obeys: false }] })).toBe("amplifier");
});

describe("a group", () => {
  const member = (name: string, changes: Partial<Room> = {}, sources = [HOUSE]) =>
    room({ name, ...changes }, { sources });
  const speaker = (activity: "held" | "playing", muted = false) => ({
    name: "Patio",
    hearing: speakerHearingOf(
      { name: "Patio", activity, muted, volume: 30 },
      activity === "playing" ? [HOUSE] : [],
    ),
  });
  const [muted, gone] = [{ muted: true }, { activity: "unplugged" } as const];

  it.each([
    [[], "nowhere", "it has no rooms"],
    [[member("A", gone), member("B", gone)], "unplugged", "A and B are unplugged"],
    [[member("A", muted), speaker("playing", true)], "muted", "A and Patio are muted"],
    [
      ["A", "B", "C", "D"].map((name) => member(name, muted)),
      "muted",
      "all 4 of its members are muted",
    ],
    [[member("A", gone), member("B", muted)], "muted", "A is unplugged and B is muted"],
    [
      [member("A", gone), speaker("held")],
      "several",
      "A is unplugged and Patio is not this computer's until you take it",
    ],
    [[member("A", {}, [MUSIC])], "waiting", "A is not playing it"],
  ])("is silent, and says why (%#)", (members, cause, text) => {
    expect(sharedHearingOf([HOUSE], members, () => null)).toEqual({
      heard: false,
      sources: [{ ...HOUSE, heard: false }],
      obstacle: { cause, text },
    });
  });

  it("is heard if one member is", () => {
    for (const heard of [member("B"), speaker("playing")]) {
      const hearing = sharedHearingOf([HOUSE], [member("A", muted), heard], () => null);
      expect(hearing).toMatchObject({ heard: true, obstacle: null });
    }
  });

  it("knows before anything plays whether it could be heard", () => {
    const obstacleOf = (changes: Partial<Room>) =>
      sharedHearingOf([], [member("A", gone, []), member("B", changes, [])], () => null).obstacle;
    expect([obstacleOf({}), obstacleOf(gone)?.cause]).toEqual([null, "unplugged"]);
  });
});
