import type { Socket } from "node:net";
import type { WebSocket } from "ws";
import { nowUs } from "../clock";
import { MAX_NOISE_MESSAGE_BYTES } from "./noise";

export const WEBSOCKET_OPTIONS = {
  maxPayload: MAX_NOISE_MESSAGE_BYTES,
  perMessageDeflate: false,
} as const;

const PING_AFTER_MS = 6000;
const PONG_WITHIN_MS = 4000;
const CLOSE_WITHIN_MS = 500;

export interface LinkListener {
  onMessage(data: Buffer, isBinary: boolean, arrivalUs: number): void;
  /** Not called after `close`. `why` completes "The server ...". */
  onLost(why: string): void;
}

/** A connection that carries whole messages. */
export interface Link {
  listen(listener: LinkListener): void;
  /** A string travels as a text message. */
  send(data: string | Buffer): void;
  /** Settles once the socket is gone. What was sent before is still delivered. */
  close(): Promise<void>;
}

/** An open WebSocket that stamps what arrives, and notices a server that has gone silent. */
export class WebSocketLink implements Link {
  private listener: LinkListener | null = null;
  private heardUs = nowUs();
  private timer: NodeJS.Timeout;
  private readonly gone: Promise<void>;

  constructor(
    private readonly webSocket: WebSocket,
    socket: Socket,
  ) {
    socket.setNoDelay(true);
    // Ahead of the WebSocket parser, so that no message's stamp includes work on the one before.
    socket.prependListener("data", () => {
      this.heardUs = nowUs();
    });
    webSocket.on("message", (data: Buffer, isBinary) => {
      this.listener?.onMessage(data, isBinary, this.heardUs);
    });
    webSocket.on("error", () => this.lose("sent something that is no valid WebSocket message"));
    this.gone = new Promise((resolve) => {
      webSocket.once("close", () => {
        this.lose("closed the connection");
        resolve();
      });
    });
    this.timer = setTimeout(() => this.watch(), PING_AFTER_MS);
  }

  listen(listener: LinkListener): void {
    this.listener = listener;
  }

  send(data: string | Buffer): void {
    this.webSocket.send(data);
  }

  close(): Promise<void> {
    this.listener = null;
    if (this.webSocket.readyState !== this.webSocket.CLOSED) {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.webSocket.terminate(), CLOSE_WITHIN_MS);
      this.webSocket.close(1000);
    }
    return this.gone;
  }

  // Only an unanswered ping counts. Silence alone may be this process having been asleep.
  private watch(): void {
    const heardUs = this.heardUs;
    const quietMs = (nowUs() - heardUs) / 1000;
    if (quietMs < PING_AFTER_MS) {
      this.timer = setTimeout(() => this.watch(), Math.ceil(PING_AFTER_MS - quietMs));
      return;
    }
    this.webSocket.ping();
    this.timer = setTimeout(() => {
      if (this.heardUs === heardUs) this.lose("stopped answering");
      else this.watch();
    }, PONG_WITHIN_MS);
  }

  private lose(why: string): void {
    const listener = this.listener;
    this.listener = null;
    clearTimeout(this.timer);
    this.webSocket.terminate();
    listener?.onLost(why);
  }
}
