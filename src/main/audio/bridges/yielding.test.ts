import { expect, it } from "vitest";
import { Yielding, type Seat, type Tie } from "./yielding";

function yielded(commands: string[], ties: Tie[], playing = true) {
  const sent: string[] = [];
  const seat = (id: string, isPlaying: boolean): Seat => ({
    serverId: "server",
    group: { id, name: id, playing: isPlaying },
    commands,
    send: (type, payload: { controller?: { command: string } }) => {
      sent.push(payload.controller?.command ?? type);
    },
  });
  const yielding = new Yielding();
  yielding.yield(seat("home", playing), ties);
  return { yielding, seat, sent };
}

it.each<[string[], Tie[], boolean, boolean]>([
  [["switch"], ["member"], true, true],
  [["switch"], ["member"], false, false],
  [["switch"], ["none"], true, false],
  [["switch", "play"], [], true, true],
  [["switch", "play"], ["away"], true, false],
  [[], ["member"], true, false],
])(
  "with commands %j, other rooms %j and playing %s, leaves: %s",
  (commands, ties, playing, leaves) => {
    expect(yielded(commands, ties, playing).sent).toEqual(leaves ? ["client/leave"] : []);
  },
);

it.each([
  ["solo", "switch"],
  ["home", "play"],
])("comes back from the stopped group %s with %s, once", (groupId, command) => {
  const { yielding, seat, sent } = yielded(["switch", "play"], []);
  yielding.follow(seat(groupId, false), 0);
  expect(sent).toEqual(["client/leave"]);
  yielding.reclaim(seat(groupId, false), 0);
  yielding.follow(seat(groupId, false), 0);
  expect(sent).toEqual(["client/leave", command]);
});

it("sends nothing once the server has started a new stream", () => {
  const { yielding, seat, sent } = yielded(["switch"], ["member"]);
  yielding.follow(seat("solo", false), 0);
  yielding.onNewStream();
  yielding.reclaim(seat("solo", false), 0);
  expect(sent).toEqual(["client/leave"]);
});

it("sends nothing once somebody has put the room in another group", () => {
  const { yielding, seat, sent } = yielded(["switch"], ["member"]);
  yielding.follow(seat("solo", false), 0);
  yielding.reclaim(seat("other", false), 0);
  expect(sent).toEqual(["client/leave"]);
});

it.each([
  [1000, ["client/leave", "switch", "client/leave"]],
  [9e6, ["client/leave", "switch"]],
])("leaves a strange group only if the switch led there (after %i µs)", (localUs, expected) => {
  const { yielding, seat, sent } = yielded(["switch"], ["member"]);
  yielding.reclaim(seat("solo", false), 0);
  yielding.follow(seat("other", true), localUs);
  expect(sent).toEqual(expected);
});
