import { once } from "node:events";
import { connect } from "node:net";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { WebSocket } from "ws";
import { nowUs } from "../../base/clock";
import type { Link } from "../../sendspin/wire/link";
import { listen, MAX_SOCKETS_PER_ADDRESS } from "../../sendspin/wire/listener";
import { MAX_JSON_BYTES, MAX_JSON_DEPTH } from "../../sendspin/wire/messages";
import { COMMANDS, MESSAGES } from "./connection";
import { MAX_ARTWORK_BYTES } from "./roles/artwork";
import { announce } from "./roles/artwork-messages.test-support";
import { Backlog, MAX_BACKLOG_BYTES } from "./roles/backlog";
import { audioChunk, PCM, ScriptedServer } from "./testing/scripted-server";
import { TestRooms } from "./testing/test-rooms";

function repeat(times: number, action: () => void) {
  for (let count = 0; count < times; count++) action();
}

it.each<[string, (server: ScriptedServer) => void]>([
  [
    "sent a message that is nested too deeply",
    (server) => {
      const deep = JSON.parse("[".repeat(MAX_JSON_DEPTH) + "]".repeat(MAX_JSON_DEPTH)) as unknown;
      server.send("server/novelty", { deep });
    },
  ],
  [
    "sent a message that is too large",
    (server) => {
      server.sendPlaintext(Buffer.of(1, 2, 0));
      const part = Buffer.concat([Buffer.of(1, 0), Buffer.alloc(60_000, " ")]);
      repeat(MAX_JSON_BYTES / 60_000, () => server.sendPlaintext(part));
      server.sendPlaintext(Buffer.from('\x01\x01{"type":"a","payload":{}}'));
    },
  ],
  [
    "sent artwork that is too large",
    (server) => server.sendPlaintext(announce(0, MAX_ARTWORK_BYTES + 1)),
  ],
  [
    "sent too much audio ahead",
    (server) => {
      const chunk = audioChunk(Math.round(nowUs()) + 3600e6, Buffer.alloc(60_000));
      repeat(MAX_BACKLOG_BYTES / 60_000, () => server.sendPlaintext(chunk));
    },
  ],
  [
    "sent too many commands",
    (server) => repeat(3 * COMMANDS.burst, () => server.send("server/novelty", {})),
  ],
  [
    "sent too many messages",
    (server) => {
      // Time stands still, so that a slow computer earns the server no further allowance.
      const now = process.hrtime();
      const clock = vi.spyOn(process, "hrtime").mockReturnValue(now);
      onTestFinished(() => clock.mockRestore());
      repeat(MESSAGES.burst + 1, () => server.send("server/state", {}));
    },
  ],
])("drops a server that %s, says so once, and keeps the other room", async (reason, exceed) => {
  const rooms = new TestRooms();
  await rooms.bridges.setReach({ mode: "listen", port: 0 });
  const [den, hall] = [rooms.add("Den"), rooms.add("Hall")];
  const server = new ScriptedServer(rooms.urlOf("Den"));
  await Promise.all([server.connect(), new ScriptedServer(rooms.urlOf("Hall")).connect()]);
  server.send("server/activate", { activities: [], active_roles: ["player@v1", "artwork@v1"] });
  server.send("stream/start", { player: PCM, artwork: { channels: [] } });
  exceed(server);
  await server.closed;
  expect(rooms.log).toEqual([`Scripted ${reason}`]);
  expect([den.status?.phase, hall.status?.phase]).toEqual(["waiting", "ready"]);
});

it("drops a server that asks and does not read the answers", async () => {
  const lost: string[] = [];
  const accept = (link: Link) =>
    link.listen({
      onMessage: () => link.send(Buffer.alloc(60_000)),
      onLost: (why) => lost.push(why),
      hasAudioInHand: () => false,
    });
  const listener = await listen(0, {
    endpointAt: () => undefined,
    usualEndpoint: () => ({ isFullFor: () => false, accept }),
    log: (message) => expect.fail(message),
  });
  onTestFinished(() => listener.close());
  const webSocket = new WebSocket(`ws://127.0.0.1:${listener.port}`);
  onTestFinished(() => webSocket.terminate());
  await once(webSocket, "open");
  webSocket.pause();
  // Enough to fill the kernel's buffers first.
  repeat(1000, () => webSocket.send("?"));
  await expect.poll(() => lost).toEqual(["does not read what it is sent"]);
});

it("refuses an address that holds too many sockets, and serves another", async () => {
  const rooms = new TestRooms();
  await rooms.bridges.setReach({ mode: "listen", port: 0 });
  const den = rooms.add("Den");
  const open = () => {
    const socket = connect({
      host: "127.0.0.1",
      port: rooms.bridges.port!,
      localAddress: "127.0.0.2",
    });
    onTestFinished(() => void socket.destroy());
    return socket;
  };
  await Promise.all(Array.from({ length: MAX_SOCKETS_PER_ADDRESS }, () => once(open(), "connect")));
  await once(open(), "close");
  expect(rooms.log).toEqual(["127.0.0.2 opened too many connections"]);
  await new ScriptedServer(rooms.urlOf("Den")).connect();
  expect(den.status?.phase).toBe("ready");
});

describe("the backlog of audio", () => {
  it("takes an hour of a stream that is 30 s ahead", () => {
    const backlog = new Backlog();
    expect(() => {
      for (let us = 0; us < 3600e6; us += 25_000) backlog.add(us + 30e6, 3000, us);
    }).not.toThrow();
  });

  it("counts the past chunks that wait behind one for the far future, however small", () => {
    const backlog = new Backlog();
    backlog.add(1e15, 13, 0);
    expect(() => repeat(100_000, () => backlog.add(0, 13, 1))).toThrow("too much audio");
  });

  it("forgets only what a clear removes", () => {
    const backlog = new Backlog();
    const third = MAX_BACKLOG_BYTES / 3;
    for (const serverUs of [10, 20]) backlog.add(serverUs, third, 0);
    backlog.clear(20);
    backlog.add(20, third, 0);
    expect(() => backlog.add(30, third, 0)).toThrow("too much audio");
  });
});

it("logs one line for rooms that fail alike, and none for a connection or a goodbye", async () => {
  const rooms = new TestRooms();
  await rooms.bridges.setReach({ mode: "listen", port: 0 });
  const names = ["A", "B", "C", "D"];
  for (const name of names) rooms.add(name);
  const servers = names.map((name) => new ScriptedServer(rooms.urlOf(name)));
  await Promise.all(servers.map((server) => server.connect()));
  rooms.change("A", { name: "Renamed" });
  await servers[0]?.closed;
  expect(rooms.log).toEqual([]);
  for (const server of servers.slice(1)) server.sendPlaintext(Buffer.alloc(0));
  await Promise.all(servers.map(({ closed }) => closed));
  expect(rooms.log).toEqual(["Scripted sent an empty message"]);
});

it("makes way for a server when callers that say nothing have filled a room", async () => {
  const rooms = new TestRooms();
  await rooms.bridges.setReach({ mode: "listen", port: 0 });
  const room = rooms.add("Den");
  const url = rooms.urlOf("Den");
  for (const localAddress of ["127.0.0.2", "127.0.0.3"]) {
    for (let count = 0; count < 4; count++) {
      await new ScriptedServer(url, undefined, { localAddress }).next("client/init");
    }
  }
  await new ScriptedServer(url).connect();
  expect(room.status?.phase).toBe("ready");
  expect(rooms.log).toEqual(["The server at 127.0.0.2 did not finish connecting"]);
});
