import { expect, it } from "vitest";
import { createCredentials, createSecret } from "../../../sendspin/crypto/credentials";
import { pskIdOf, SENTINEL } from "../../../sendspin/crypto/psk";
import { Keyring, MAX_PAIRINGS } from "./keyring";

function fullKeyring(connected: string[] = []) {
  let credentials = createCredentials();
  const keyring = new Keyring(credentials, {
    onChange: (changed) => (credentials = changed),
    isConnected: (serverId) => connected.includes(serverId),
  });
  const pair = (serverId: string) => keyring.pair({ serverId, psk: createSecret() });
  for (let index = 0; index < MAX_PAIRINGS; index++) pair(String(index));
  return { keyring, pair, servers: () => credentials.pairings.map(({ serverId }) => serverId) };
}

it("derives the specification's id for the Sentinel", () => {
  expect(pskIdOf(SENTINEL.key)).toBe("GFsV9tLaSQm9HcFWpKsgYQOr7wFTvNUtkmFwuVz3zoo");
});

it("evicts the least recently used record that backs no connection", () => {
  const { keyring, pair, servers } = fullKeyring(["1"]);
  keyring.noteUse("0");
  pair("new");
  expect(servers()).toHaveLength(MAX_PAIRINGS);
  expect(servers().slice(0, 2)).toEqual(["1", "3"]);
  expect(servers().slice(-2)).toEqual(["0", "new"]);
});

it("evicts nothing when a server pairs again", () => {
  const { pair, servers } = fullKeyring();
  const before = servers();
  pair("5");
  expect(servers().toSorted()).toEqual(before.toSorted());
});
