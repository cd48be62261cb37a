import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { describe, expect, it, onTestFinished } from "vitest";
import { WebSocket } from "ws";
import type { TrustConfig } from "../../sendspin/contract";
import { createSecret } from "../../sendspin/crypto/credentials";
import { parseMessage } from "../../sendspin/wire/messages";
import { createIdentity, PCM, ScriptedServer } from "./testing/scripted-server";
import { TestRooms } from "./testing/test-rooms";
import { MAX_ROUNDS } from "./trust/gate";
import type { Psk } from "../../sendspin/crypto/psk";

const PLAY = { activities: ["playback"], active_roles: ["player@v1"] };
const BY_CODE = {
  activities: ["pairing"],
  pairing: { method: "dynamic_pairing_code", format: "digits" },
};

async function roomWith(trust: Partial<TrustConfig>) {
  const rooms = new TestRooms();
  rooms.trust(trust);
  await rooms.bridges.setReach({ mode: "listen", port: 0 });
  return { rooms, room: rooms.add("Den"), url: rooms.urlOf("Den") };
}

describe("a server that is not allowed", () => {
  it("is told so, and is sent away if it plays anyway", async () => {
    const { room, url } = await roomWith({ mode: "ask" });
    const server = new ScriptedServer(url);
    expect(await server.greet()).toMatchObject({ unpaired_access: { enabled: false } });
    server.send("server/activate", { activities: [] });
    server.send("server/command", { player: { command: "volume", volume: 100 } });
    server.send("stream/start", { player: PCM });
    server.send("server/activate", PLAY);
    expect(await server.next("client/goodbye")).toEqual({ reason: "pairing_required" });
    expect(room).toMatchObject({ config: { volume: 25 }, input: { calls: [] } });
  });

  it("pairs beside an idle server that is allowed, and does not keep one out", async () => {
    const { room, url } = await roomWith({ mode: "ask", takesFirst: true });
    const identity = createIdentity();
    const first = new ScriptedServer(url, identity);
    await first.connect();
    const stranger = new ScriptedServer(url);
    await stranger.greet();
    stranger.send("server/activate", BY_CODE);
    await stranger.next("client/pair-init");
    await first.settle();
    expect(first.inbox).toEqual([]);

    first.webSocket.close();
    await expect.poll(() => room.status?.phase).toBe("waiting");
    await new ScriptedServer(url, identity).connect();
    expect(room.status?.server?.id).toBe(first.id);
  });

  it("loses the room at once when only paired servers may play", async () => {
    const { rooms, room, url } = await roomWith({});
    const server = new ScriptedServer(url);
    await server.connect(["playback"]);
    server.send("stream/start", { player: PCM });
    await server.settle();
    rooms.trust({ mode: "paired" });
    expect(room.input.calls.at(-1)).toBe("end");
    expect(await server.next("client/goodbye")).toEqual({ reason: "pairing_required" });
  });

  it("cannot pair while it is blocked, even with the token", async () => {
    const { rooms, room, url } = await roomWith({});
    const server = new ScriptedServer(url);
    rooms.trust({ servers: [{ id: server.id, decision: "blocked", encryptedAddresses: [] }] });
    const key = Buffer.from(room.config.credentials.pairingPsk, "base64url");
    await server.greet({ category: "pr", key } satisfies Psk);
    server.send("server/activate", { activities: ["pairing"], pairing: { method: "pairing_psk" } });
    expect(await server.next("client/goodbye")).toEqual({ reason: "unauthorized" });
  });
});

describe("pairing by code", () => {
  async function begun(trust: Partial<TrustConfig>) {
    const scene = await roomWith({ mode: "paired", ...trust });
    const server = new ScriptedServer(scene.url);
    await server.greet();
    server.send("server/activate", BY_CODE);
    return { ...scene, server };
  }

  async function guess(server: ScriptedServer, opening: object) {
    server.send("server/pair-init", opening);
    server.send("server/pair-auth", { pake_msg_1: createSecret() });
    await server.next("client/pair-auth");
    server.send("server/pair-confirm", { server_kc: randomBytes(64).toString("base64url") });
  }

  it("keeps one code for twenty guesses, and then holds attempts back until an unlock", async () => {
    const { rooms, room, server } = await begun({});
    await server.next("client/pair-init");
    await guess(server, { nonce_A: createSecret() });
    const code = room.prompt?.code;
    expect(code).toMatch(/^\d{6}$/);
    for (let round = 2; round <= MAX_ROUNDS; round++) {
      await server.next("client/pair-retry");
      expect(room.prompt?.code).toBe(code);
      await guess(server, {});
    }
    expect(await server.next("pair/abort")).toEqual({ reason: "pairing_code_mismatch" });
    expect(rooms.events).toContainEqual({ type: "code-rounds", roomId: "Den", rounds: 20 });

    server.send("server/activate", BY_CODE);
    expect(await server.next("client/pair-pending")).toMatchObject({ pairing_index: 2 });
    expect(room.prompt).toMatchObject({ code: null });
    rooms.bridges.command({ type: "unlock-codes" });
    expect(await server.next("client/pair-init")).toMatchObject({ pairing_index: 2 });
    expect(room.config.credentials.pairings).toEqual([]);
  });

  it("ends when the user cancels it", async () => {
    const { rooms, room, server } = await begun({});
    await server.next("client/pair-init");
    server.send("server/pair-init", { nonce_A: createSecret() });
    await server.settle();
    rooms.bridges.command({ type: "cancel-code", roomId: "Den" });
    expect(await server.next("pair/abort")).toEqual({ reason: "user_cancelled" });
    expect(room.prompt).toBeNull();
  });

  it("is refused when it is not on offer", async () => {
    const { server } = await begun({ offerCode: false });
    expect(await server.next("pair/abort")).toEqual({ reason: "method_not_supported" });
  });

  it.each([
    ["a key of low order", "server/pair-auth", { pake_msg_1: "A".repeat(43) }],
    ["a confirmation that skips the code", "server/pair-finalize", {}],
  ])("closes without a word on %s", async (_what, type, payload) => {
    const { room, server } = await begun({});
    await server.next("client/pair-init");
    server.send("server/pair-init", { nonce_A: createSecret() });
    server.send(type, payload);
    await server.closed;
    expect(server.inbox).toEqual([]);
    expect(room).toMatchObject({ prompt: null, config: { credentials: { pairings: [] } } });
  });
});

describe("cleartext", () => {
  const KNOWN = { id: "known", decision: null, encryptedAddresses: ["127.0.0.1:8927"] };

  async function call(url: string) {
    const webSocket = new WebSocket(url);
    onTestFinished(() => webSocket.terminate());
    const [data] = (await once(webSocket, "message")) as [Buffer];
    return { webSocket, opening: parseMessage(data).type };
  }

  async function callTwice(trust: Partial<TrustConfig>, firstAnswer?: object) {
    const { rooms, room, url } = await roomWith({ olderServers: true, ...trust });
    const { webSocket } = await call(url);
    if (firstAnswer) webSocket.send(JSON.stringify(firstAnswer));
    else webSocket.close(1000);
    await once(webSocket, "close");
    return { rooms, room, ...(await call(url)) };
  }

  it.each<[string, Partial<TrustConfig>, object?]>([
    ["while older servers are off", { olderServers: false }],
    ["when only paired servers may play", { mode: "paired" }],
    ["to a host that has used encryption", { servers: [KNOWN] }],
    ["after server/error", {}, { type: "server/error", payload: { reason: "malformed" } }],
  ])("is never spoken %s", async (_when, trust, answer) => {
    expect((await callTwice(trust, answer)).opening).toBe("client/init");
  });

  it("is refused to a server that has used encryption at another address", async () => {
    const servers = [{ ...KNOWN, encryptedAddresses: ["192.0.2.1"] }];
    const { rooms, webSocket, opening } = await callTwice({ servers });
    expect(opening).toBe("client/hello");
    const payload = { server_id: "known", name: "Old", active_roles: ["player@v1"] };
    webSocket.send(JSON.stringify({ type: "server/hello", payload }));
    await once(webSocket, "close");
    expect(rooms.log.at(-1)).toContain("has used encryption before");
  });

  it("gives a server that is not allowed no say", async () => {
    const { room, webSocket } = await callTwice({ mode: "ask" });
    for (const [type, payload] of [
      ["server/hello", { server_id: "old", name: "Old", active_roles: ["player@v1"] }],
      ["server/command", { player: { command: "volume", volume: 100 } }],
    ] as const) {
      webSocket.send(JSON.stringify({ type, payload }));
    }
    webSocket.ping();
    await once(webSocket, "pong");
    expect(room).toMatchObject({
      config: { volume: 25 },
      status: { server: null, problem: "Old is not allowed to play" },
    });
  });
});
