import { createSecret } from "./credentials";
import type { Message, Send } from "./messages";
import { ProtocolError } from "./protocol-error";

const ATTEMPT_TIMEOUT_MS = 120_000;

export const PAIRING_METHODS = { pairing_psk: { locations: ["device"] } };

export const PAIRING_MESSAGES = new Set([
  "pair/abort",
  "server/pair-init",
  "server/pair-auth",
  "server/pair-confirm",
  "server/pair-finalize",
]);

/** Pairing by token, on one connection. */
export class PairingFlow {
  /** How many pairing activations the server has sent under the present keys. */
  private index = 0;
  private attempt: { psk: string; timer: NodeJS.Timeout } | null = null;
  /** We gave up, and messages that the server sent before it knew may still arrive. */
  private aborted = false;

  constructor(private readonly deps: { send: Send; onPaired(psk: string): void }) {}

  get isUnderWay(): boolean {
    return this.attempt !== null;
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

  begin(): void {
    const psk = createSecret();
    const timer = setTimeout(() => this.abort("attempt_timeout"), ATTEMPT_TIMEOUT_MS);
    this.attempt = { psk, timer };
    this.deps.send("client/pair-init", { pairing_index: this.index });
    this.deps.send("client/pair-finalize", { long_term_psk: psk });
  }

  receive({ type }: Message): void {
    if (this.aborted) return;
    if (type === "pair/abort") return this.abandon();
    if (type !== "server/pair-finalize" || !this.attempt) {
      throw new ProtocolError("sent a pairing message out of turn");
    }
    const { psk } = this.attempt;
    this.abandon();
    this.deps.onPaired(psk);
  }

  abort(reason: "attempt_timeout" | "concurrent_attempt" | "method_not_supported"): void {
    this.abandon();
    this.aborted = true;
    this.deps.send("pair/abort", { reason });
  }

  abandon(): void {
    clearTimeout(this.attempt?.timer);
    this.attempt = null;
  }
}
