// The control socket's limits, and seeded nonsense. FUZZ_RUNS sets the number of cases.

import { once } from "node:events";
import { mkdtemp, rm, stat } from "node:fs/promises";
import { connect, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { parseCommand, type Reply } from "../../../shared/commands";
import type { Roomtone } from "../../../shared/roomtone";
import type { AppState } from "../../../shared/state";
import {
  claimControlSocket,
  COMMANDS_OF_ONE,
  MAX_CONNECTIONS,
  MAX_LINE_CHARACTERS,
  MAX_REQUEST_DEPTH,
  type ControlServer,
} from "./control-server";
import { readLines } from "./lines";

const clock = vi.hoisted(() => ({ us: 0 }));
vi.mock("../../base/clock", () => ({ nowUs: () => clock.us }));
vi.mock("../../base/log");

const STATUS = '{"type":"status"}\n';
const listeners = new Set<(state: AppState) => void>();
const app: Roomtone = {
  state: () => ({ version: "test" }) as AppState,
  subscribe: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
  execute: async (input) => parseCommand(input),
  close: async () => {},
  closed: Promise.resolve(),
};
let folder: string;
let path: string;
let server: ControlServer;

beforeEach(async () => {
  folder = await mkdtemp(join(tmpdir(), "control-"));
  path = join(folder, "roomtone/control.sock");
  server = (await claimControlSocket(path))!;
  server.serve(app);
});

afterEach(async () => {
  await server.close();
  await rm(folder, { recursive: true });
});

async function exchange(request: string | Buffer): Promise<Reply[]> {
  const socket = connect(path).on("error", () => {});
  let text = "";
  socket.setEncoding("utf8").on("data", (piece: string) => (text += piece));
  await new Promise((resolve) => socket.end(request).once("close", resolve));
  return text.split("\n").flatMap((line) => (line ? (JSON.parse(line) as Reply) : []));
}

async function watcher(): Promise<Socket> {
  const socket = connect(path).on("error", () => {});
  await once(socket.end('{"type":"watch"}\n'), "data");
  return socket;
}

it("is the owner's alone", async () => {
  expect((await stat(path)).mode & 0o777).toBe(0o600);
  expect((await stat(dirname(path))).mode & 0o777).toBe(0o700);
});

it.each([
  ["too long", `${"x".repeat(MAX_LINE_CHARACTERS + 1)}\n`],
  [
    "nested too deeply",
    `${"[".repeat(MAX_REQUEST_DEPTH + 1)}${"]".repeat(MAX_REQUEST_DEPTH + 1)}\n`,
  ],
  ["nested too deeply", `${"[".repeat(400_000)}${"]".repeat(400_000)}\n`],
])("hangs up on a request that is %s, and serves the next client", async (why, line) => {
  expect(await exchange(line + STATUS)).toEqual([{ ok: false, error: `The request is ${why}` }]);
  expect(await exchange(STATUS)).toMatchObject([{ ok: true }]);
});

it("hangs up on a flood of commands, and serves the next client", async () => {
  const replies = await exchange(STATUS.repeat(COMMANDS_OF_ONE.burst + 100));
  expect(replies.slice(COMMANDS_OF_ONE.burst)).toEqual([
    { ok: false, error: "There are too many commands a second" },
  ]);
  expect(await exchange(STATUS)).toMatchObject([{ ok: true }]);
});

it("serves a minute of a slider and meters", async () => {
  const socket = connect(path);
  const replies = readLines(socket);
  for (let second = 0; second < 60; second++, clock.us += 1e6) {
    socket.write(STATUS.repeat(80));
    for (let count = 0; count < 80; count++) expect((await replies.next()).value).toContain("test");
  }
  socket.destroy();
});

it("refuses one connection too many, until watchers have gone", async () => {
  const watchers: Socket[] = [];
  while (watchers.length < MAX_CONNECTIONS) watchers.push(await watcher());
  expect(await exchange(STATUS)).toEqual([{ ok: false, error: "There are too many connections" }]);
  for (const socket of watchers) socket.destroy();
  await expect.poll(() => exchange(STATUS)).toMatchObject([{ ok: true }]);
  await expect.poll(() => listeners.size).toBe(0);
});

it("drops a watcher that has stopped reading", async () => {
  const socket = (await watcher()).pause();
  const large = { version: "x".repeat(1 << 20) } as AppState;
  for (let count = 0; count < 10; count++) for (const listener of listeners) listener(large);
  await expect.poll(() => listeners.size).toBe(0);
  socket.destroy();
});

it("answers every line once and in order, whatever it holds", async () => {
  const value = fc.jsonValue({ maxDepth: 4 });
  const field = fc.constantFrom(
    "target",
    "volume",
    "room",
    "rooms",
    "name",
    "changes",
    "__proto__",
  );
  const type = fc.constantFrom("volume/set", "group/create", "correction/set", "constructor", "");
  const command = fc
    .tuple(type, fc.dictionary(field, value))
    .map(([type, rest]) => ({ ...rest, type }));
  const json = fc.oneof(value, command).map((request) => Buffer.from(JSON.stringify(request)));
  const cut = fc.tuple(json, fc.nat(40)).map(([bytes, length]) => bytes.subarray(0, length));
  const noise = fc.uint8Array().map((bytes) => Buffer.from(bytes.filter((byte) => byte !== 10)));
  const lines = fc.array(fc.oneof(json, cut, noise), { maxLength: 10 });
  const property = fc.asyncProperty(lines, async (requests) => {
    clock.us += 1e6;
    const parts = requests.flatMap((request) => [request, Buffer.from("\n")]);
    const replies = await exchange(Buffer.concat([...parts, Buffer.from(STATUS)]));
    expect(replies).toHaveLength(requests.filter((line) => line.toString().trim()).length + 1);
    for (const reply of replies) if (!reply.ok) expect(reply.error).toMatch(/^[A-Z].+$/);
    expect(replies.at(-1)).toEqual({ ok: true, value: { version: "test" } });
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 200) });
}, 600_000);
