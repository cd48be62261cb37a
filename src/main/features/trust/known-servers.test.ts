import { expect, it } from "vitest";
import { storedTrustSchema } from "../../settings/trust";
import { findServer, MAX_STRANGERS, remember } from "./known-servers";

function trustAfter(servers: { id: string; name?: string; welcome?: boolean }[]) {
  const trust = storedTrustSchema.parse(undefined);
  for (const server of servers) {
    const seen = { name: "Music", address: "192.0.2.1", welcome: false, ...server };
    remember(trust, seen, (id) => id === "paired");
  }
  return trust;
}

it("keeps chosen and paired servers through a flood of strangers", () => {
  const flood = Array.from({ length: 100 }, (_, index) => ({ id: `stranger${index}` }));
  const trust = trustAfter([{ id: "first", welcome: true }, { id: "paired" }, ...flood]);
  expect(trust.takesFirst).toBe(false);
  expect(trust.servers).toHaveLength(MAX_STRANGERS + 2);
  expect(trust.servers.slice(0, 2)).toMatchObject([{ decision: "allowed" }, { id: "paired" }]);
});

it("does not guess between a server and one that is named after it", () => {
  const { servers } = trustAfter([{ id: "abcdefgh" }, { id: "x" }, { id: "y", name: "abcdef" }]);
  expect(() => findServer(servers, "music")).toThrow("Several servers");
  expect(() => findServer(servers, "abcdef")).toThrow("Several servers");
  expect(findServer(servers, "abcde").id).toBe("abcdefgh");
});
