import { once } from "node:events";
import { createServer, STATUS_CODES, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { WebSocketServer } from "ws";
import { codeOf, messageOf, UserError } from "../errors";
import { WEBSOCKET_OPTIONS, WebSocketLink, type Link } from "./link";

const UPGRADE_WITHIN_MS = 10_000;
const MAX_SOCKETS = 1024;

export interface Endpoint {
  readonly isFull: boolean;
  accept(link: Link): void;
}

export interface Listener {
  readonly port: number;
  /** Frees the port at once. Links that were handed out stay open. */
  close(): void;
}

function explain(error: unknown, port: number): string {
  const code = codeOf(error);
  if (code === "EADDRINUSE") return `Port ${port} is already in use`;
  if (code === "EACCES") return `Port ${port} needs administrator rights`;
  return `Port ${port} cannot be opened: ${messageOf(error)}`;
}

/** Opens the port on which all rooms wait to be dialled, for IPv4 and, where there is any, IPv6. */
export async function listen(
  port: number,
  deps: { endpointAt(path: string): Endpoint | undefined; log(message: string): void },
): Promise<Listener> {
  const webSockets = new WebSocketServer({
    ...WEBSOCKET_OPTIONS,
    noServer: true,
    clientTracking: false,
  });
  const server = createServer((_request, response) => {
    response.writeHead(426, { Connection: "close", Upgrade: "websocket" }).end();
  });
  server.maxConnections = MAX_SOCKETS;
  server.timeout = UPGRADE_WITHIN_MS;

  server.on("upgrade", (request: IncomingMessage, _socket: unknown, head: Buffer) => {
    const { socket } = request;
    const refuse = (status: number): void => {
      const reply = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`;
      socket.on("error", () => socket.destroy());
      socket.end(reply, () => socket.destroy());
    };
    // Browsers always send Origin, so this keeps web pages from playing in a room.
    if (request.headers.origin !== undefined) return refuse(403);
    const endpoint = deps.endpointAt(request.url?.split("?")[0] ?? "");
    if (!endpoint) return refuse(404);
    if (endpoint.isFull) return refuse(503);
    webSockets.handleUpgrade(request, socket, head, (webSocket) => {
      endpoint.accept(new WebSocketLink(webSocket, socket));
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
