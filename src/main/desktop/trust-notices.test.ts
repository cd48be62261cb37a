import { expect, it } from "vitest";
import type { ServerState, TrustState } from "../../shared/servers";
import { stateOf } from "./state.test-support";
import { trustNotices } from "./trust-notices";

const server = (access: string) => ({ id: "key", name: "<b>", access }) as ServerState;
const request = {
  id: "1",
  room: "kitchen",
  roomName: "Kitchen",
  serverId: "key",
  serverName: "<b>",
  locked: false,
};

it.each<[Partial<TrustState>, string[]]>([
  [{ servers: [server("allowed"), server("blocked")] }, []],
  [{ servers: [server("asking")] }, ["<b> asks to play"]],
  [{ olderServersWaiting: ["one", "two"] }, ["An older server asks to play"]],
  [{ codeRequests: [request, { ...request, id: "2" }] }, ["<b> wants to pair with Kitchen"]],
])("words %j, with names kept out of the body", (trust, titles) => {
  const notices = [...trustNotices(stateOf({ state: { trust } })).values()];
  expect(notices.map(({ title }) => title)).toEqual(titles);
  expect(notices.filter(({ body }) => body.includes("<"))).toEqual([]);
});
