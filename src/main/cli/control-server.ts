// The control socket. Each line in is a JSON command, `{"type":"status"}` or `{"type":"watch"}`.
// Each is answered in order by one line of `Reply`, and a watch by another at every change.

import { once } from "node:events";
import { mkdir, rm, rmdir, stat } from "node:fs/promises";
import { createServer, type Server, type Socket } from "node:net";
import { dirname } from "node:path";
import type { Reply } from "../../shared/commands";
import type { App } from "../app/app";
import { codeOf, messageOf, UserError } from "../errors";
import { isRunning } from "./control-client";
import { readLines } from "./lines";

const MAX_LINE_CHARACTERS = 1 << 20;
/** A watcher that is this far behind has stopped reading. */
const MAX_BACKLOG_BYTES = 16 << 20;
/** Longer paths are silently cut short. */
const MAX_SOCKET_PATH_BYTES = 103;

export interface ControlServer {
  /** Until this is called, requests wait. */
  serve(app: App): void;
  close(): Promise<void>;
}

async function prepareFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const { uid, mode } = await stat(folder);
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

async function converse(socket: Socket, app: App): Promise<void> {
  const send = (reply: Reply): void => {
    if (socket.writableLength > MAX_BACKLOG_BYTES) socket.destroy();
    else if (socket.writable) socket.write(`${JSON.stringify(reply)}\n`);
  };
  let watching = false;
  for await (const line of readLines(socket, MAX_LINE_CHARACTERS)) {
    let request: unknown;
    try {
      request = JSON.parse(line);
    } catch {
      send({ ok: false, error: "The request is not valid JSON" });
      continue;
    }
    const type = typeof request === "object" && request && "type" in request && request.type;
    if (type !== "status" && type !== "watch") {
      send(await app.execute(request));
      continue;
    }
    send({ ok: true, value: app.state() });
    if (type === "status" || watching) continue;
    watching = true;
    const unsubscribe = app.subscribe((state) => send({ ok: true, value: state }));
    socket.once("close", unsubscribe);
  }
  if (!watching) socket.end();
}

/** Null if another Roomtone holds the socket. One left by a crash is taken over. */
export async function claimControlSocket(path: string): Promise<ControlServer | null> {
  let serve: (app: App) => void = () => {};
  const ready = new Promise<App>((resolve) => (serve = resolve));
  const sockets = new Set<Socket>();
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    sockets.add(socket);
    socket.on("error", () => {}).once("close", () => sockets.delete(socket));
    ready.then((app) => converse(socket, app)).catch(() => socket.destroy());
  });

  try {
    if (Buffer.byteLength(path) > MAX_SOCKET_PATH_BYTES) throw new Error("its path is too long");
    await prepareFolder(dirname(path));
    if (!(await tryListen(server, path))) {
      if (await isRunning(path)) return null;
      await rm(path, { force: true });
      if (!(await tryListen(server, path))) return null;
    }
  } catch (error) {
    throw new UserError(`The control socket ${path} cannot be made: ${messageOf(error)}`);
  }
  return {
    serve,
    async close() {
      server.close();
      await rmdir(dirname(path)).catch(() => {});
      for (const socket of sockets) socket.destroy();
    },
  };
}
