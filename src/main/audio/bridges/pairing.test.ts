import { randomBytes } from "node:crypto";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { createCredentials } from "../../sendspin/crypto/credentials";
import { audioChunk, createIdentity, PCM, ScriptedServer } from "./testing/scripted-server";
import { TestRooms } from "./testing/test-rooms";
import { Gate } from "./trust/gate";
import { SENTINEL, type Psk } from "../../sendspin/crypto/psk";
import { PairingFlow } from "./trust/pairing";

const PAIRING = { activities: ["pairing"], pairing: { method: "pairing_psk" } };

/** A room that is already paired with the server `friend`. */
async function pairedRoom() {
  const friend = createIdentity();
  const longTerm: Psk = { category: "lt", key: randomBytes(32) };
  const pairings = [
    { serverId: friend.publicKey.toString("base64url"), psk: longTerm.key.toString("base64url") },
  ];
  const credentials = { ...createCredentials(), pairings };
  const token: Psk = { category: "pr", key: Buffer.from(credentials.pairingPsk, "base64url") };
  const rooms = new TestRooms();
  await rooms.bridges.setReach({ mode: "listen", port: 0 });
  const room = rooms.add("Den", { credentials });
  return { rooms, room, url: rooms.urlOf("Den"), friend, longTerm, token };
}

describe("the handshake", () => {
  it("falls back to the Sentinel for a key that the room holds in another category", async () => {
    const { room, url, token } = await pairedRoom();
    const server = new ScriptedServer(url);
    await server.greet({ ...token, category: "lt" }, SENTINEL);
    server.send("server/activate", { activities: [] });
    await server.settle();
    expect(room.status?.server?.paired).toBe(false);
  });

  it("fails for a server that uses another server's pairing", async () => {
    const { url, longTerm } = await pairedRoom();
    const server = new ScriptedServer(url);
    await server.open(longTerm);
    await server.closed;
    expect(server.inbox).toEqual([]);
  });

  it("does not fall back when it is run again", async () => {
    const { url } = await pairedRoom();
    const server = new ScriptedServer(url);
    await server.greet();
    server.send("server/activate", { activities: [] });
    server.rekey({ category: "lt", key: randomBytes(32) });
    await server.closed;
    expect(server.inbox).toEqual([]);
  });

  it("keeps the stream when run again, and holds reports until the next activation", async () => {
    const { rooms, room, url } = await pairedRoom();
    const server = new ScriptedServer(url);
    await server.connect(["playback"]);
    server.send("stream/start", { player: PCM });
    server.rekey(SENTINEL);
    await server.next("noise/handshake");
    rooms.change("Den", { volume: 9 });
    await server.settle();
    expect(server.inbox).toEqual([]);

    server.send("server/activate", { activities: ["playback"] });
    server.sendPlaintext(audioChunk(1, Buffer.of(1)));
    expect(await server.next("client/state")).toMatchObject({ player: { volume: 9 } });
    await server.settle();
    expect(room.input).toMatchObject({ calls: ["start pcm 48000 16"], chunks: [{ sourceUs: 1 }] });
  });
});

describe("pairing", () => {
  it("stores a record only once the server has confirmed the latest attempt", async () => {
    const { room, url, token } = await pairedRoom();
    const server = new ScriptedServer(url);
    await server.greet(token);
    let psk: unknown;
    for (const index of [1, 2]) {
      server.send("server/activate", PAIRING);
      expect(await server.next("client/pair-init")).toEqual({ pairing_index: index });
      psk = (await server.next("client/pair-finalize")).long_term_psk;
    }
    expect(room.config.credentials.pairings).toHaveLength(1);
    server.send("server/pair-finalize", {});
    await server.settle();
    expect(room.config.credentials.pairings[1]).toEqual({ serverId: server.id, psk });
  });

  it("is refused without the token, and the connection stays open", async () => {
    const { room, url } = await pairedRoom();
    const server = new ScriptedServer(url);
    await server.greet();
    server.send("server/activate", PAIRING);
    server.send("server/pair-finalize", {});
    expect(await server.next("pair/abort")).toEqual({ reason: "method_not_supported" });
    await server.settle();
    expect(room.config.credentials.pairings).toHaveLength(1);
  });

  it("is refused while another server plays", async () => {
    const { url, token } = await pairedRoom();
    await new ScriptedServer(url).connect(["playback"]);
    const server = new ScriptedServer(url);
    await server.greet(token);
    server.send("server/activate", PAIRING);
    await server.closed;
    expect(server.inbox).toEqual([
      { type: "pair/abort", payload: { reason: "concurrent_attempt" } },
    ]);
  });

  it("is unauthorized on a paired connection", async () => {
    const { url, friend, longTerm } = await pairedRoom();
    const server = new ScriptedServer(url, friend);
    await server.greet(longTerm);
    server.send("server/activate", PAIRING);
    expect(await server.next("client/goodbye")).toEqual({ reason: "unauthorized" });
  });

  it("cannot be undone over an unpaired connection", async () => {
    const { room, url, friend } = await pairedRoom();
    const server = new ScriptedServer(url, friend);
    await server.greet();
    server.send("server/activate", { activities: [] });
    server.send("server/unpair", {});
    await server.settle();
    expect(room.config.credentials.pairings).toHaveLength(1);
  });

  it("gives up after two minutes, and discards a late confirmation", () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const deps = {
      send: vi.fn(),
      onPaired: vi.fn(),
      onAborted: vi.fn(),
      rounds: new Gate(vi.fn()).roundsFor("Den"),
    };
    const flow = new PairingFlow(deps);
    flow.onActivation(true);
    flow.beginByToken();
    vi.advanceTimersByTime(120_000);
    flow.receive({ type: "server/pair-finalize", payload: {} });
    expect(deps.send).toHaveBeenLastCalledWith("pair/abort", { reason: "attempt_timeout" });
    expect(deps.onPaired).not.toHaveBeenCalled();
  });
});
