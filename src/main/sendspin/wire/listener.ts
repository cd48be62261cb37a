import { once } from "node:events";
import { createServer, STATUS_CODES, type IncomingMessage } from "node:http";
import { isIPv6, type AddressInfo, type Socket } from "node:net";
import { WebSocketServer } from "ws";
import { nowUs } from "../../base/clock";
import { codeOf, messageOf, UserError } from "../../base/errors";
import { Allowance } from "../../base/rate-limit";
import { WEBSOCKET_OPTIONS, WebSocketLink, type Link } from "./link";
import { namesNoRoom, roomPathOf } from "./path";

const UPGRADE_WITHIN_MS = 10_000;
const MAX_SOCKETS = 1024;
export const MAX_SOCKETS_PER_ADDRESS = 256;
/** A handshake takes the audio worker a millisecond or two. */
const CALLS_PER_ADDRESS = { perSecond: 30, burst: 256 };

export interface Endpoint {
  isFullFor(address: string): boolean;
  accept(link: Link): void;
}

export interface Listener {
  readonly port: number;
  /** Frees the port at once. Links that were handed out stay open. */
  close(): void;
}

interface ListenerDeps {
  /** Browsers always send Origin. Refusing that keeps web pages from playing in a room. */
  admitsPages?: true;
  endpointAt?(path: string): Endpoint | undefined;
  /** For a call from `address` that names only this computer, as `origin`. */
  usualEndpoint(call: { address: string; origin: string }): Endpoint | undefined;
  log(message: string): void;
}

function explain(error: unknown, port: number): string {
  const code = codeOf(error);
  if (code === "EADDRINUSE") return `Port ${port} is already in use`;
  if (code === "EACCES") return `Port ${port} needs administrator rights`;
  return `Port ${port} cannot be opened: ${messageOf(error)}`;
}

function hostOf(ip = ""): string {
  const address = ip.replace(/^::ffff:(?=\d+\.)/, "");
  return isIPv6(address) ? `[${address}]` : address;
}

/** Keeps one address from using up the port, or the worker's time. */
function limitCallers(log: (message: string) => void): (socket: Socket) => void {
  const callers = new Map<string, { sockets: number; calls: Allowance }>();
  return (socket) => {
    const address = hostOf(socket.remoteAddress);
    if (callers.size > MAX_SOCKETS) {
      for (const [idle, { sockets }] of callers) if (sockets === 0) callers.delete(idle);
    }
    const caller = callers.get(address) ?? { sockets: 0, calls: new Allowance(CALLS_PER_ADDRESS) };
    callers.set(address, caller);
    if (caller.sockets >= MAX_SOCKETS_PER_ADDRESS || !caller.calls.take(nowUs())) {
      log(`${address} opened too many connections`);
      return void socket.destroy();
    }
    caller.sockets++;
    socket.once("close", () => caller.sockets--);
  };
}

/** Opens a port on which to be dialled, for IPv4 and, where there is any, IPv6. */
export async function listen(port: number, deps: ListenerDeps): Promise<Listener> {
  const webSockets = new WebSocketServer({
    ...WEBSOCKET_OPTIONS,
    noServer: true,
    clientTracking: false,
  });
  const server = createServer(
    { headersTimeout: UPGRADE_WITHIN_MS, connectionsCheckingInterval: UPGRADE_WITHIN_MS / 2 },
    (_request, response) => {
      response.writeHead(426, { Connection: "close", Upgrade: "websocket" }).end();
    },
  );
  server.maxConnections = MAX_SOCKETS;
  server.timeout = UPGRADE_WITHIN_MS;
  server.on(
    "connection",
    limitCallers((message) => deps.log(message)),
  );

  server.on("upgrade", (request: IncomingMessage, _socket: unknown, head: Buffer) => {
    const { socket } = request;
    const refuse = (status: number): void => {
      const reply = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`;
      socket.on("error", () => socket.destroy());
      socket.end(reply, () => socket.destroy());
    };
    if (request.headers.origin !== undefined && !deps.admitsPages) return refuse(403);
    const { url = "" } = request;
    const address = hostOf(socket.remoteAddress);
    // The zone of a link-local address means nothing to another computer.
    const origin = `ws://${hostOf(socket.localAddress?.split("%")[0])}:${socket.localPort}`;
    const endpoint = namesNoRoom(url)
      ? deps.usualEndpoint({ address, origin })
      : deps.endpointAt?.(roomPathOf(url));
    if (!endpoint) return refuse(404);
    if (endpoint.isFullFor(address)) {
      deps.log(`${address} opened too many connections`);
      return refuse(503);
    }
    webSockets.handleUpgrade(request, socket, head, (webSocket) => {
      endpoint.accept(new WebSocketLink(webSocket, socket, { address, typed: false }));
    });
  });

  try {
    await once(server.listen(port), "listening");
  } catch (error) {
    throw new UserError(explain(error, port));
  }
  server.on("error", (error) => deps.log(`A connection was not accepted: ${error.message}`));

  return {
    port: (server.address() as AddressInfo).port,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
