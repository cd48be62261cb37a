import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { networkInterfaces } from "node:os";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { UserError } from "../../base/errors";
import { START_LEAD_MS } from "../contract/stream";
import { audioChunk, createIdentity, PCM, ScriptedServer } from "./testing/scripted-server";
import { TestRooms } from "./testing/test-rooms";

async function listeningRoom() {
  const rooms = new TestRooms();
  await rooms.bridges.setReach({ mode: "listen", port: 0 });
  return { rooms, room: rooms.add("Den"), url: rooms.urlOf("Den") };
}

async function refusalOf(webSocket: WebSocket) {
  const [error] = (await once(webSocket, "error")) as [Error];
  return error.message;
}

describe("the port", () => {
  it("refuses web pages and unknown rooms", async () => {
    const { url } = await listeningRoom();
    expect(await refusalOf(new WebSocket(url, { origin: "null" }))).toContain("403");
    expect(await refusalOf(new WebSocket(`${url}x`))).toContain("404");
  });

  it("answers over IPv6 where the computer has it, and IPv4 always", async () => {
    const { url } = await listeningRoom();
    const hasIpv6 = Object.values(networkInterfaces()).some((addresses) =>
      addresses?.some(({ address }) => address === "::1"),
    );
    for (const host of hasIpv6 ? ["127.0.0.1", "[::1]"] : ["127.0.0.1"]) {
      const server = new ScriptedServer(url.replace("127.0.0.1", host));
      expect(await server.next("client/init")).toMatchObject({ version: 1 });
    }
  });

  it("caps the connections of one address", async () => {
    const { url } = await listeningRoom();
    for (let count = 0; count < 4; count++) await new ScriptedServer(url).next("client/init");
    expect(await refusalOf(new WebSocket(url))).toContain("503");
  });

  it("changes nothing when the new port is taken, or the reach is the same", async () => {
    const { rooms, url } = await listeningRoom();
    const server = new ScriptedServer(url);
    await server.connect();
    const taken = createServer().listen(0);
    onTestFinished(() => void taken.close());
    const { port } = taken.address() as AddressInfo;

    await expect(rooms.bridges.setReach({ mode: "listen", port })).rejects.toEqual(
      new UserError(`Port ${port} is already in use`),
    );
    await rooms.bridges.setReach({ mode: "listen", port: 0 });
    await server.settle();
    expect(server.inbox).toEqual([]);
    expect(rooms.urlOf("Den")).toBe(url);
  });
});

describe("a room that dials", () => {
  it("says why a server refuses it, and tries again", async () => {
    const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
    onTestFinished(() => server.close());
    await once(server, "listening");
    let calls = 0;
    server.on("connection", (webSocket) => {
      calls++;
      webSocket.send('{"type":"server/error","payload":{"reason":"unsupported_version"}}');
    });
    const rooms = new TestRooms();
    const room = rooms.add("Den");
    const url = `ws://127.0.0.1:${(server.address() as AddressInfo).port}/sendspin`;
    await rooms.bridges.setReach({ mode: "dial", url });

    await expect.poll(() => calls).toBeGreaterThan(1);
    expect(rooms.bridges.port).toBeNull();
    expect(room.status).toMatchObject({
      phase: "connecting",
      problem: expect.stringMatching(/^The server at \S+ does not speak this version of Sendspin/),
    });
  });
});

describe("a connected room", () => {
  it("is available only after bursts of probes, and then reports only changes", async () => {
    const { rooms, url } = await listeningRoom();
    const server = new ScriptedServer(url);
    expect(await server.connect()).toMatchObject({ available: true, player: { volume: 25 } });
    expect(server.probes).toBeGreaterThanOrEqual(16);

    rooms.change("Den", { volume: 25 });
    server.send("server/command", { player: { command: "volume", volume: 25 } });
    server.send("server/command", { player: { command: "levitate" } });
    server.send("server/novelty", {});
    server.sendPlaintext(Uint8Array.of(200, 1));
    server.send("server/command", { player: { command: "mute", mute: true, extra: 1 } });
    await server.settle();
    expect(server.inbox).toMatchObject([{ payload: { player: { volume: 25, muted: true } } }]);
  });

  it("passes on audio only inside a stream, fragmented or not, and ends it on loss", async () => {
    const { room, url } = await listeningRoom();
    const server = new ScriptedServer(url);
    await server.connect();
    server.sendPlaintext(audioChunk(1, Buffer.of(1)));
    server.send("stream/start", { player: PCM });
    server.sendPlaintext(audioChunk(2 ** 52 + 1, Buffer.of(2)));
    server.sendPlaintext(Buffer.concat([Buffer.of(1, 2), audioChunk(-5, Buffer.of(3))]));
    server.sendPlaintext(Buffer.of(1, 1, 4));
    server.send("stream/clear", { roles: ["visualizer"] });
    server.send("stream/end", { roles: ["artwork"] });
    server.send("stream/clear", { from_timestamp: 0 });
    server.webSocket.close();

    await expect.poll(() => room.status?.phase).toBe("waiting");
    expect(room.input.calls).toEqual(["start pcm 48000 16", "clear from 0", "end"]);
    expect(room.input.chunks).toMatchObject([
      { sourceUs: 2 ** 52 + 1, payload: Buffer.of(2) },
      { sourceUs: -5, payload: Buffer.of(3, 4) },
    ]);
  });

  it("stops when the player role is removed, and ignores the role from then on", async () => {
    const { room, url } = await listeningRoom();
    const server = new ScriptedServer(url);
    await server.connect();
    server.send("stream/start", { player: PCM });
    server.send("server/activate", { activities: [], active_roles: [] });
    server.send("stream/start", { player: "nonsense" });
    server.send("server/command", { player: { command: "volume", volume: 100 } });
    await server.settle();
    expect(room.input.calls).toEqual(["start pcm 48000 16", "end"]);
    expect(room).toMatchObject({ config: { volume: 25 }, status: { phase: "unapproved" } });
  });

  it("asks for a new output format at once, and restarts for it when the stream has ended", async () => {
    const { rooms, url } = await listeningRoom();
    const server = new ScriptedServer(url);
    await server.connect();
    server.send("stream/start", { player: PCM });
    await server.settle();
    rooms.change("Den", { outputFormat: { sampleRate: 96000, bitDepth: 24, channels: 2 } });
    expect(await server.next("client/state")).toMatchObject({
      player: { format: { channels: 2 } },
    });
    await server.settle();
    expect(server.inbox).toEqual([]);
    server.send("stream/end", {});
    expect(await server.next("client/goodbye")).toEqual({ reason: "restart" });
  });

  it("offers no volume while it is fixed, and asks for a slow output's latency", async () => {
    const { rooms, room, url } = await listeningRoom();
    const server = new ScriptedServer(url);
    expect(rooms.bridges.clockOf("Den")).toBeNull();
    const { player } = (await server.connect()) as { player: { min_buffer_ms: number } };
    expect(rooms.bridges.clockOf("Den")).not.toBeNull();

    rooms.change("Den", { fixedVolume: true });
    const fixed = await server.next("client/state");
    expect(fixed).toMatchObject({ player: { supported_commands: ["mute", "set_output_delay"] } });
    expect(fixed.player).not.toHaveProperty("volume");
    server.send("server/command", { player: { command: "volume", volume: 100 } });
    await server.settle();
    expect(room.config.volume).toBe(25);

    rooms.bridges.setOutputLatency("Den", 245);
    expect(await server.next("client/state")).toMatchObject({
      player: {
        min_buffer_ms: player.min_buffer_ms + 200,
        required_lead_time_ms: START_LEAD_MS + 200,
      },
    });
  });

  it("says goodbye when it is removed", async () => {
    const { rooms, url } = await listeningRoom();
    const server = new ScriptedServer(url);
    await server.greet();
    rooms.remove("Den");
    expect(await server.next("client/goodbye")).toEqual({ reason: "shutdown" });
  });

  it("keeps control characters in a server's name away from terminals", async () => {
    const { room, url } = await listeningRoom();
    const server = new ScriptedServer(url);
    await server.greet(undefined, undefined, "<b>A\u001b[2J\nB");
    server.send("server/activate", { activities: [] });
    await server.settle();
    expect(room.status?.server?.name).toBe("<b>A [2J B");
  });

  it.each<[string, (server: ScriptedServer) => void]>([
    ["an empty message", (server) => server.sendPlaintext(Buffer.alloc(0))],
    ["a short audio chunk", (server) => server.sendPlaintext(Buffer.alloc(12, 4))],
    ["broken JSON", (server) => server.sendPlaintext(Buffer.from("\0{"))],
    ["a message with no payload", (server) => server.sendPlaintext(Buffer.from('\0{"type":"a"}'))],
    ["cleartext", (server) => server.webSocket.send("{}")],
    ["a forged message", (server) => server.webSocket.send(Buffer.alloc(40))],
    ["an oversized message", (server) => server.webSocket.send(Buffer.alloc(65536))],
    ["a second hello", (server) => server.send("server/hello", { name: "Again" })],
    ["a pairing message out of turn", (server) => server.send("server/pair-finalize", {})],
    [
      "a volume of 101",
      (server) => server.send("server/command", { player: { command: "volume", volume: 101 } }),
    ],
    [
      "a format that it did not offer",
      (server) => server.send("stream/start", { player: { ...PCM, channels: 6 } }),
    ],
  ])("closes without a word on %s", async (_what, misbehave) => {
    const { room, url } = await listeningRoom();
    const server = new ScriptedServer(url);
    await server.greet();
    server.send("server/activate", { activities: [], active_roles: ["player@v1"] });
    server.answersProbes = false;
    misbehave(server);
    await server.closed;
    expect(server.inbox).toEqual([]);
    expect(room.status).toMatchObject({ phase: "waiting" });
    expect(room.status?.problem).toMatch(/^Scripted (sent|chose) /);
    expect(room.status?.problem).not.toContain("could not be handled");
  });
});

describe("a room with two servers", () => {
  it("turns away the lower, and ends the stream of the one it leaves", async () => {
    const { room, url } = await listeningRoom();
    const first = new ScriptedServer(url);
    await first.connect(["playback"]);
    first.send("stream/start", { player: PCM });

    const idle = new ScriptedServer(url);
    await idle.greet();
    idle.send("server/activate", { activities: [], active_roles: ["player@v1"] });
    expect(await idle.next("client/goodbye")).toEqual({ reason: "concurrent_attempt" });
    expect(room.input.calls).toEqual(["start pcm 48000 16"]);

    const second = new ScriptedServer(url);
    await second.connect(["playback"]);
    expect(await first.next("client/goodbye")).toEqual({ reason: "another_server" });
    expect(room.input.calls.at(-1)).toBe("end");
    expect(room.config.credentials.lastPlaybackServerId).toBe(second.id);
  });
});

describe("a room whose server goes quiet", () => {
  async function advance(seconds: number, between?: () => Promise<unknown>) {
    for (let second = 0; second < seconds; second++) {
      vi.advanceTimersByTime(1000);
      await between?.();
    }
  }

  async function connected(autoPong: boolean) {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "hrtime"] });
    onTestFinished(() => void vi.useRealTimers());
    const { room, url } = await listeningRoom();
    const server = new ScriptedServer(url, createIdentity(), { autoPong });
    await server.greet();
    return { room, server };
  }

  it("drops it within 10 s if it answers no ping", async () => {
    const { room, server } = await connected(false);
    server.send("server/activate", { activities: [] });
    await server.settle();
    await advance(9);
    expect(room.status?.phase).toBe("unapproved");
    await advance(1);
    expect(room.status).toMatchObject({ phase: "waiting", problem: "Scripted stopped answering" });
  });

  it("drops it after 30 s if it is alive but activates nothing", async () => {
    const { room, server } = await connected(true);
    await advance(28, () => server.settle());
    expect(room.status?.problem).toBeNull();
    await advance(2);
    expect(room.status?.problem).toBe("Scripted did not finish connecting");
  });
});

describe("text that is only shown", () => {
  it.each<[string, unknown, string]>([
    [
      "too long",
      "Гостиная, кухня и столовая на первом этаже",
      "Гостиная, кухня и столовая на перво",
    ],
    ["full of control characters", "\u001b[2JDen\ud800\n", "[2JDen"],
    ["a number", 12, "12"],
    ["missing", undefined, "Group"],
    ["no text at all", { en: "Den" }, "Group"],
  ])("ends no connection when it is %s", async (_, text, shown) => {
    const { room, url } = await listeningRoom();
    const server = new ScriptedServer(url);
    await server.greet(undefined, undefined, (text ?? null) as string);
    server.send("server/activate", { activities: [], active_roles: ["player@v1", "metadata@v1"] });
    await server.next("client/state");
    server.send("group/update", { playback_state: "playing", group_id: "g", group_name: text });
    const metadata = { timestamp: 0, title: text, artist: "Band", year: "1999?", progress: {} };
    server.send("server/state", { metadata });
    await expect.poll(() => room.programme?.metadata?.track?.artist).toBe("Band");
    expect(room.status?.group?.name).toBe(shown);
  });

  it("ends no connection when it is cut in the middle of a character", async () => {
    const { room, url } = await listeningRoom();
    const server = new ScriptedServer(url);
    await server.connect();
    const payload = '{"playback_state":"playing","group_id":"g","group_name":"Caf\xc3"}';
    server.sendPlaintext(Buffer.from(`\0{"type":"group/update","payload":${payload}}`, "latin1"));
    await expect.poll(() => room.status?.group?.name).toBe("Caf\ufffd");
  });
});
