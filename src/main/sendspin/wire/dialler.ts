import dns from "node:dns";
import type { LookupFunction } from "node:net";
import { WebSocket } from "ws";
import { SERVER_PORT } from "../../../shared/speakers";
import { codeOf } from "../../base/errors";
import { WEBSOCKET_OPTIONS, WebSocketLink, type Link } from "./link";
import type { PeerKind } from "./address";

const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 5000;
const OPEN_TIMEOUT_MS = 5000;
/** A connection that ends sooner counts as a failed attempt, or a fault would loop tightly. */
const STEADY_AFTER_MS = 10_000;

function explain(error: Error, { host, port }: URL, expected: PeerKind): string {
  const code = codeOf(error);
  if (code === "ECONNREFUSED") return `No ${expected} is listening at ${host}`;
  if (code === "ENOTFOUND" || code === "EAI_AGAIN") return `The address ${host} was not found`;
  if (code === "ETIMEDOUT" || error.message.includes("timed out")) return `${host} does not answer`;
  if (code === "EHOSTUNREACH" || code === "ENETUNREACH") return `${host} cannot be reached`;
  if (code) return `The connection to ${host} failed (${code})`;
  if (expected === "speaker") return `No Sendspin speaker is at that path of ${host}`;
  const hint = Number(port) === SERVER_PORT ? "" : `. Music Assistant's is on port ${SERVER_PORT}`;
  return `${host} is not a Sendspin server${hint}`;
}

/**
 * Node goes on to a name's next address when one refuses or does not answer. One that answers and
 * is not the peer would still stop it, so each attempt starts at another address.
 */
function lookUpFrom(start: number): LookupFunction {
  return (hostname, options, done) => {
    dns.lookup(hostname, { ...options, all: true }, (error, addresses) => {
      if (error) return done(error, []);
      const first = start % addresses.length;
      done(null, [...addresses.slice(first), ...addresses.slice(0, first)]);
    });
  };
}

/** Dials one address, until a connection opens. */
export class Dialler {
  private failures = 0;
  private openedMs = Infinity;
  private timer: NodeJS.Timeout | undefined;
  private opening: WebSocket | null = null;

  constructor(
    private readonly url: string,
    private readonly expected: PeerKind,
    private readonly deps: { onLink(link: Link): void; onProblem(problem: string): void },
  ) {}

  dial(): void {
    const socketOptions = { autoSelectFamily: true, lookup: lookUpFrom(this.failures) };
    const webSocket = new WebSocket(this.url, {
      ...WEBSOCKET_OPTIONS,
      ...socketOptions,
      handshakeTimeout: OPEN_TIMEOUT_MS,
      // A mask guards proxies against bytes that a web page has chosen. On a speaker's audio it would
      // be a quarter of the work of sending, and `ws` skips one of zeros.
      ...(this.expected === "speaker" && { generateMask: (mask: Buffer) => void mask.fill(0) }),
    });
    this.opening = webSocket;
    this.openedMs = Infinity;
    webSocket.on("error", (error) => {
      if (this.opening !== webSocket) return;
      this.opening = null;
      this.retry();
      this.deps.onProblem(explain(error, new URL(this.url), this.expected));
    });
    webSocket.once("upgrade", ({ socket }) => {
      webSocket.once("open", () => {
        this.opening = null;
        this.openedMs = performance.now();
        this.deps.onLink(
          new WebSocketLink(webSocket, socket, { address: new URL(this.url).host, typed: true }),
        );
      });
    });
  }

  retry(): void {
    if (performance.now() - this.openedMs > STEADY_AFTER_MS) this.failures = 0;
    const delayMs = Math.min(FIRST_RETRY_MS * 2 ** this.failures++, LAST_RETRY_MS);
    // Spread, so that the rooms do not all fall on a server that has just come back.
    this.timer = setTimeout(() => this.dial(), delayMs * (1 - Math.random() / 4));
  }

  /** Dials again without a penalty, once the peer has had time to see the goodbye. */
  restart(): void {
    this.failures = 0;
    this.retry();
  }

  stop(): void {
    clearTimeout(this.timer);
    const opening = this.opening;
    this.opening = null;
    opening?.terminate();
  }
}
