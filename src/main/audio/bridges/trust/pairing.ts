import { CodeExchange } from "../../../sendspin/crypto/code-exchange";
import { createSecret } from "../../../sendspin/crypto/credentials";
import type { Message, Send } from "../../../sendspin/wire/messages";
import { ProtocolError } from "../../../sendspin/wire/protocol-error";

const ATTEMPT_TIMEOUT_MS = 120_000;
const HELD_BACK =
  'Too many codes were tried. Unlock pairing in Roomtone, or run "roomtone servers unlock".';

export const PAIRING_MESSAGES = new Set([
  "pair/abort",
  "server/pair-init",
  "server/pair-auth",
  "server/pair-confirm",
  "server/pair-finalize",
]);

type AbortReason =
  | "attempt_timeout"
  | "concurrent_attempt"
  | "method_not_supported"
  | "pairing_code_mismatch"
  | "user_cancelled";

/** The count of guesses at a code, which all servers share. */
export interface Rounds {
  readonly isSpent: boolean;
  count(): void;
  reset(): void;
}

interface Attempt {
  psk: string;
  timer: NodeJS.Timeout;
  /** The type of the server's next message. */
  awaited: string;
  /** Null when pairing by token. */
  exchange: CodeExchange | null;
}

interface PairingDeps {
  send: Send;
  rounds: Rounds;
  onPaired(psk: string): void;
  onAborted(): void;
}

/** Pairing by token or by code, on one connection. */
export class PairingFlow {
  /** How many pairing activations the server has sent under the present keys. */
  private index = 0;
  private attempt: Attempt | null = null;
  /** An attempt by code that waits for the user to unlock it. */
  private heldBack: CodeExchange | null = null;
  /** We gave up, and messages that the server sent before it knew may still arrive. */
  private aborted = false;

  constructor(private readonly deps: PairingDeps) {}

  get isUnderWay(): boolean {
    return this.attempt !== null;
  }

  /** What the user is to be shown: a code, or with null that there will be none until an unlock. */
  get prompt(): { code: string | null } | null {
    if (this.heldBack) return { code: null };
    const code = this.attempt?.exchange?.code;
    return code ? { code } : null;
  }

  onKeys(): void {
    this.abandon();
    this.index = 0;
  }

  /** Every activation ends the attempt before it, and counts even if it is then refused. */
  onActivation(asksForPairing: boolean): void {
    this.abandon();
    this.aborted = false;
    if (asksForPairing) this.index++;
  }

  beginByToken(): void {
    const { psk } = this.start("server/pair-finalize", null);
    this.deps.send("client/pair-finalize", { long_term_psk: psk });
  }

  beginByCode(handshakeHash: Buffer): void {
    this.heldBack = new CodeExchange(handshakeHash, this.index);
    if (!this.deps.rounds.isSpent) return this.release();
    this.deps.send("client/pair-pending", { pairing_index: this.index, message: HELD_BACK });
  }

  release(): void {
    if (this.heldBack) this.start("server/pair-init", this.heldBack);
    this.heldBack = null;
  }

  receive(message: Message): void {
    if (this.aborted) return;
    if (message.type === "pair/abort") return this.abandon();
    const { attempt } = this;
    if (attempt?.awaited !== message.type) {
      throw new ProtocolError("sent a pairing message out of turn");
    }
    if (attempt.exchange && message.type !== "server/pair-finalize") {
      return this.advance(attempt, attempt.exchange, message);
    }
    this.abandon();
    this.deps.onPaired(attempt.psk);
  }

  abort(reason: AbortReason): void {
    this.abandon();
    this.aborted = true;
    this.deps.send("pair/abort", { reason });
    this.deps.onAborted();
  }

  abandon(): void {
    clearTimeout(this.attempt?.timer);
    this.attempt = null;
    this.heldBack = null;
  }

  private start(awaited: string, exchange: CodeExchange | null): Attempt {
    const timer = setTimeout(() => this.abort("attempt_timeout"), ATTEMPT_TIMEOUT_MS);
    this.attempt = { psk: createSecret(), timer, awaited, exchange };
    this.deps.send("client/pair-init", {
      pairing_index: this.index,
      commit_B: exchange?.commitment,
    });
    return this.attempt;
  }

  private advance(attempt: Attempt, exchange: CodeExchange, { type, payload }: Message): void {
    const { send, rounds } = this.deps;
    if (type === "server/pair-init") {
      // Attempts in other rooms may have used up the rounds since this one began.
      if (rounds.isSpent) return this.abort("pairing_code_mismatch");
      exchange.begin(payload);
      // Counted now, because a server can end a round early once it knows that it guessed wrong.
      rounds.count();
      attempt.awaited = "server/pair-auth";
      return;
    }
    if (type === "server/pair-auth") {
      attempt.awaited = "server/pair-confirm";
      return send("client/pair-auth", exchange.answer(payload));
    }
    const ending = exchange.confirm(payload, attempt.psk);
    if (!ending) {
      attempt.awaited = "server/pair-init";
      return rounds.isSpent ? this.abort("pairing_code_mismatch") : send("client/pair-retry", {});
    }
    rounds.reset();
    attempt.awaited = "server/pair-finalize";
    send("client/pair-confirm", ending.confirm);
    send("client/pair-finalize", ending.finalize);
  }
}
