import { expect, it } from "vitest";
import { Yielding, type Membership, type GroupRelation } from "./yielding";

function yielded(commands: string[], relations: GroupRelation[], playing = true) {
  const sent: string[] = [];
  const membership = (id: string, isPlaying: boolean): Membership => ({
    serverId: "server",
    group: { id, name: id, playing: isPlaying },
    commands,
    send: (type, payload: { controller?: { command: string } }) => {
      sent.push(payload.controller?.command ?? type);
    },
  });
  const yielding = new Yielding();
  yielding.yield(membership("home", playing), relations);
  return { yielding, membership, sent };
}

it.each<[string[], GroupRelation[], boolean, boolean]>([
  [["switch"], ["member"], true, true],
  [["switch"], ["member"], false, false],
  [["switch"], ["none"], true, false],
  [["switch", "play"], [], true, true],
  [["switch", "play"], ["away"], true, false],
  [[], ["member"], true, false],
])(
  "with commands %j, other rooms %j and playing %s, leaves: %s",
  (commands, relations, playing, leaves) => {
    expect(yielded(commands, relations, playing).sent).toEqual(leaves ? ["client/leave"] : []);
  },
);

it.each([
  ["solo", "switch"],
  ["home", "play"],
])("comes back from the stopped group %s with %s, once", (groupId, command) => {
  const { yielding, membership, sent } = yielded(["switch", "play"], []);
  yielding.follow(membership(groupId, false), 0);
  expect(sent).toEqual(["client/leave"]);
  yielding.reclaim(membership(groupId, false), 0);
  yielding.follow(membership(groupId, false), 0);
  expect(sent).toEqual(["client/leave", command]);
});

it("sends nothing once the server has started a new stream", () => {
  const { yielding, membership, sent } = yielded(["switch"], ["member"]);
  yielding.follow(membership("solo", false), 0);
  yielding.onNewStream();
  yielding.reclaim(membership("solo", false), 0);
  expect(sent).toEqual(["client/leave"]);
});

it("sends nothing once somebody has put the room in another group", () => {
  const { yielding, membership, sent } = yielded(["switch"], ["member"]);
  yielding.follow(membership("solo", false), 0);
  yielding.reclaim(membership("other", false), 0);
  expect(sent).toEqual(["client/leave"]);
});

it.each([
  [1000, ["client/leave", "switch", "client/leave"]],
  [9e6, ["client/leave", "switch"]],
])("leaves a strange group only if the switch led there (after %i µs)", (localUs, expected) => {
  const { yielding, membership, sent } = yielded(["switch"], ["member"]);
  yielding.reclaim(membership("solo", false), 0);
  yielding.follow(membership("other", true), localUs);
  expect(sent).toEqual(expected);
});
