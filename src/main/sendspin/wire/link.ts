import type { Socket } from "node:net";
import type { WebSocket } from "ws";
import { nowUs } from "../../base/clock";
import { codeOf } from "../../base/errors";

const MAX_NOISE_MESSAGE_BYTES = 65535;

export const WEBSOCKET_OPTIONS = {
  maxPayload: MAX_NOISE_MESSAGE_BYTES,
  perMessageDeflate: false,
} as const;

const PING_AFTER_MS = 6000;
const PONG_WITHIN_MS = 4000;
/** How much longer a silent server is waited for while its audio lasts, and how often that is checked. */
const PATIENCE = { seconds: 60, checkMs: 1000 };
const CLOSE_WITHIN_MS = 500;
const NORMAL_CLOSURE = 1000;
const MAX_UNSENT_BYTES = 1024 * 1024;

export const CLOSED_BY_PEER = "closed the connection";

/** The other end of a link. */
export interface Peer {
  /** The host and port that were dialled, or the IP address of a peer that dialled us. */
  address: string;
  /** We dialled it, at the user's word. */
  typed: boolean;
}

export interface LinkListener {
  onMessage(data: Buffer, isBinary: boolean, arrivalUs: number): void;
  /** Not called after `close`. `why` completes "The server ..." or "The speaker ...". */
  onLost(why: string, closedNormally: boolean): void;
  /** Giving up on a silent server would end music that it has already sent. */
  hasAudioInHand(): boolean;
}

/** A connection that carries whole messages. */
export interface Link {
  readonly peer: Peer;
  /** What has been sent, and the system has not yet taken. */
  readonly unsentBytes: number;
  listen(listener: LinkListener): void;
  /** A string travels as a text message. */
  send(data: string | Buffer): void;
  /** Settles once the socket is gone. What was sent before is still delivered. */
  close(): Promise<void>;
}

/** An open WebSocket that stamps what arrives, and notices a peer that has gone silent. */
export class WebSocketLink implements Link {
  private listener: LinkListener | null = null;
  private heardUs = nowUs();
  private timer: NodeJS.Timeout;
  private readonly gone: Promise<void>;

  constructor(
    private readonly webSocket: WebSocket,
    socket: Socket,
    readonly peer: Peer,
  ) {
    socket.setNoDelay(true);
    // Ahead of the WebSocket parser, so that no message's stamp includes work on the one before.
    socket.prependListener("data", () => {
      this.heardUs = nowUs();
    });
    webSocket.on("message", (data: Buffer, isBinary) => {
      this.listener?.onMessage(data, isBinary, this.heardUs);
      this.checkUnsent();
    });
    webSocket.on("error", (error) => {
      const isTooLarge = codeOf(error) === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH";
      this.lose(
        `sent ${isTooLarge ? "a message that is too large" : "a broken WebSocket message"}`,
      );
    });
    this.gone = new Promise((resolve) => {
      webSocket.once("close", (code) => {
        this.lose(CLOSED_BY_PEER, code === NORMAL_CLOSURE);
        resolve();
      });
    });
    this.timer = setTimeout(() => this.watch(), PING_AFTER_MS);
  }

  get unsentBytes(): number {
    return this.webSocket.bufferedAmount;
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
      this.webSocket.close(NORMAL_CLOSURE);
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
    let checksLeft = (PATIENCE.seconds * 1000) / PATIENCE.checkMs;
    const check = (): void => {
      if (this.heardUs !== heardUs) return this.watch();
      if (checksLeft-- === 0 || !this.listener?.hasAudioInHand()) {
        return this.lose("stopped answering");
      }
      this.timer = setTimeout(check, PATIENCE.checkMs);
    };
    this.timer = setTimeout(check, PONG_WITHIN_MS);
  }

  /** Answers pile up for a peer that asks and does not read. `ws` limits its own pongs. */
  private checkUnsent(): void {
    if (this.unsentBytes > MAX_UNSENT_BYTES) this.lose("does not read what it is sent");
  }

  private lose(why: string, closedNormally = false): void {
    const listener = this.listener;
    this.listener = null;
    clearTimeout(this.timer);
    this.webSocket.terminate();
    listener?.onLost(why, closedNormally);
  }
}
