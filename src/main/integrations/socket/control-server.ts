// The control socket. Each line in is a JSON command, `{"type":"status"}` or `{"type":"watch"}`.
// Each is answered in order by one line of `Reply`, and a watch by another at every change.

import { once } from "node:events";
import { chmod, lstat, mkdir, rm, rmdir } from "node:fs/promises";
import { createServer, type Server, type Socket } from "node:net";
import { dirname } from "node:path";
import type { Reply } from "../../../shared/commands";
import type { Roomtone } from "../../../shared/roomtone";
import { nowUs } from "../../base/clock";
import { codeOf, messageOf, UserError } from "../../base/errors";
import { isNamedPipe } from "../../base/folders";
import { log } from "../../base/log";
import { Allowance } from "../../base/rate-limit";
import { isRunning } from "./control-client";
import { LineTooLongError, readLines } from "./lines";

export const MAX_LINE_CHARACTERS = 1 << 20;
export const MAX_REQUEST_DEPTH = 32;
export const MAX_CONNECTIONS = 128;
/** A slider sends 60 a second, and meters are read 20 times. */
export const COMMANDS_OF_ONE = { perSecond: 500, burst: 2000 };
const COMMANDS_OF_ALL = { perSecond: 2000, burst: 8000 };
/** How long a client that is turned out has to read why. */
const FAREWELL_MS = 500;
/** A watcher that is this far behind has stopped reading. */
const MAX_BACKLOG_BYTES = 4 << 20;
/** Longer paths are silently cut short. */
const MAX_SOCKET_PATH_BYTES = 103;

export interface ControlServer {
  /** Until this is called, requests wait. */
  serve(app: Roomtone): void;
  close(): Promise<void>;
}

async function prepareFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const { uid, mode } = await lstat(folder);
  if (uid !== process.getuid?.() || mode & 0o077) throw new Error(`others can reach ${folder}`);
}

/** False if the path is taken. */
async function tryListen(server: Server, path: string): Promise<boolean> {
  try {
    await once(server.listen(path), "listening");
    return true;
  } catch (error) {
    if (codeOf(error) === "EADDRINUSE") return false;
    throw error;
  }
}

async function tryListenOnFile(server: Server, path: string): Promise<boolean> {
  if (Buffer.byteLength(path) > MAX_SOCKET_PATH_BYTES) throw new Error("its path is too long");
  await prepareFolder(dirname(path));
  if (!(await tryListen(server, path))) {
    if (await isRunning(path)) return false;
    await rm(path, { force: true });
    if (!(await tryListen(server, path))) return false;
  }
  await chmod(path, 0o600);
  return true;
}

function isDeeperThan(depth: number, value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  return depth === 0 || Object.values(value).some((inner) => isDeeperThan(depth - 1, inner));
}

function turnOut(socket: Socket, reason: string): void {
  log(`A connection to the control socket was closed: ${reason}`);
  socket.end(`${JSON.stringify({ ok: false, error: reason } satisfies Reply)}\n`);
  setTimeout(() => socket.destroy(), FAREWELL_MS).unref();
}

/** A client that has gone looks like one that has finished sending, until it is written to. */
function dropIfGone(socket: Socket): void {
  if (socket.readableEnded && socket.writable) socket.write("");
}

async function converse(socket: Socket, app: Roomtone, shared: Allowance): Promise<void> {
  const send = (reply: Reply): void => {
    if (!socket.writable) return;
    if (socket.writableLength > MAX_BACKLOG_BYTES)
      turnOut(socket, "The answers are not being read");
    else socket.write(`${JSON.stringify(reply)}\n`);
  };
  const own = new Allowance(COMMANDS_OF_ONE);
  let watching = false;
  for await (const line of readLines(socket, MAX_LINE_CHARACTERS)) {
    if (socket.writableEnded) return;
    if (!own.take(nowUs()) || !shared.take(nowUs())) {
      return turnOut(socket, "There are too many commands a second");
    }
    let request: unknown;
    try {
      request = JSON.parse(line);
    } catch {
      send({ ok: false, error: "The request is not valid JSON" });
      continue;
    }
    if (isDeeperThan(MAX_REQUEST_DEPTH, request)) {
      return turnOut(socket, "The request is nested too deeply");
    }
    const type = typeof request === "object" && request && "type" in request && request.type;
    if (type !== "status" && type !== "watch") {
      send(await app.execute(request));
      continue;
    }
    send({ ok: true, value: app.state() });
    if (type === "status" || watching || socket.destroyed) continue;
    watching = true;
    const unsubscribe = app.subscribe((state) => send({ ok: true, value: state }));
    socket.once("close", unsubscribe);
  }
  if (watching) dropIfGone(socket);
  else socket.end();
}

/** Null if another Roomtone holds the socket. One left by a crash is taken over. */
export async function claimControlSocket(path: string): Promise<ControlServer | null> {
  let serve: (app: Roomtone) => void = () => {};
  const ready = new Promise<Roomtone>((resolve) => (serve = resolve));
  const sockets = new Set<Socket>();
  const allowance = new Allowance(COMMANDS_OF_ALL);
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    socket.on("error", () => {}).once("close", () => sockets.delete(socket));
    sockets.forEach(dropIfGone);
    if (sockets.size >= MAX_CONNECTIONS) return turnOut(socket, "There are too many connections");
    sockets.add(socket);
    ready
      .then((app) => converse(socket, app, allowance))
      .catch((error: unknown) => {
        if (error instanceof LineTooLongError) turnOut(socket, "The request is too long");
        else socket.destroy();
      });
  });
  // Those that are being turned out count too.
  server.maxConnections = 2 * MAX_CONNECTIONS;

  try {
    if (!(await (isNamedPipe(path) ? tryListen : tryListenOnFile)(server, path))) return null;
  } catch (error) {
    throw new UserError(`The control socket ${path} cannot be made: ${messageOf(error)}`);
  }
  server.on("error", (error) => log(`The control socket failed: ${error.message}`));
  return {
    serve,
    async close() {
      server.close();
      if (!isNamedPipe(path)) await rmdir(dirname(path)).catch(() => {});
      for (const socket of sockets) socket.destroy();
    },
  };
}
