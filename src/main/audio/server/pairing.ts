import { randomBytes } from "node:crypto";
import type { CodeWanted } from "../../../shared/speakers";
import type { Suite } from "../../sendspin/crypto/cipher";
import { beginCpace, type Cpace, type CpaceKeys } from "../../sendspin/crypto/cpace";
import {
  CODE_DIGITS,
  commitmentOf,
  deriveCode,
  sessionIdOf,
  wrapperOf,
} from "../../sendspin/crypto/pairing-code";
import { SENTINEL } from "../../sendspin/crypto/psk";
import {
  readClientPairAuth,
  readClientPairConfirm,
  readClientPairInit,
  readPairAbort,
  readPairFinalize,
  readPairPending,
} from "../../sendspin/wire/client-messages";
import type { Message, Send } from "../../sendspin/wire/messages";
import { ProtocolError } from "../../sendspin/wire/protocol-error";
import type { CodeMethod } from "./facts";

const MAX_ROUNDS = 20;
const WRONG_CODE = "has another code";
const ABORTS = new Map([
  ["attempt_timeout", "has waited too long"],
  ["concurrent_attempt", "is busy with another server"],
  ["method_not_supported", "does not pair in that way"],
  ["pairing_code_mismatch", WRONG_CODE],
]);

export interface ExchangeDeps {
  method: CodeMethod | "pairing_psk";
  /** These are the connection's. */
  index: number;
  handshakeHash: Buffer;
  suite: Suite;
  psk: Buffer;
  send: Send;
  /** `isAgain`: the last one was wrong. */
  onCodeWanted(wanted: CodeWanted, isAgain: boolean): void;
  onPaired(psk: Buffer): void;
  /** `why` completes "The speaker ...". */
  onAborted(why: string): void;
}

/** The messages of one attempt to pair, as a server has them. */
export class PairingExchange {
  /** The type of the speaker's next message, or "code" while it is the user's turn. */
  private awaited = "client/pair-init";
  private round = 0;
  private readonly nonce = randomBytes(32);
  private commitment = "";
  private code: string | null = null;
  private cpace: Cpace | null = null;
  private keys: CpaceKeys | null = null;

  constructor(private readonly deps: ExchangeDeps) {}

  /** A printed code may be given before the speaker is ready for it. */
  enter(code: string): void {
    if (this.awaited !== "code" && this.awaited !== "client/pair-init") return;
    this.code = code;
    if (this.awaited !== "code") return;
    this.cpace = beginCpace("server", Buffer.from(code), this.sessionId);
    this.awaited = "client/pair-auth";
    this.deps.send("server/pair-auth", { pake_msg_1: this.cpace.share.toString("base64url") });
  }

  receive({ type, payload }: Message): void {
    if (type === "pair/abort") {
      return this.deps.onAborted(
        ABORTS.get(readPairAbort(payload).reason) ?? "has cancelled the pairing",
      );
    }
    const step = `${this.awaited} ${type}`;
    if (step === "client/pair-init client/pair-pending") return this.pend(payload);
    if (step === "client/pair-confirm client/pair-retry" && this.isDynamic) return this.retry();
    if (type !== this.awaited || type === "code")
      throw new ProtocolError("sent a pairing message out of turn");
    if (type === "client/pair-init") this.begin(payload);
    else if (type === "client/pair-auth") this.prove(payload);
    else if (type === "client/pair-confirm") this.verify(payload);
    else this.finalize(payload);
  }

  private get isDynamic(): boolean {
    return this.deps.method === "dynamic_pairing_code";
  }

  private get sessionId(): Buffer {
    return sessionIdOf(this.deps.handshakeHash, this.deps.index, this.round);
  }

  /** A lower index is left over from an earlier attempt. */
  private isCurrent(index: number): boolean {
    if (index > this.deps.index) throw new ProtocolError("sent a pairing message out of turn");
    return index === this.deps.index;
  }

  private askForCode(message: string | null = null): void {
    const digits = CODE_DIGITS[this.isDynamic ? "dynamic" : "static"];
    this.deps.onCodeWanted({ digits, message }, this.round > 1);
  }

  private pend(payload: Message["payload"]): void {
    const { pairing_index: index, message } = readPairPending(payload);
    if (!this.isCurrent(index) || this.deps.method === "pairing_psk") return;
    this.askForCode(message || "Press its button for pairing first.");
  }

  private begin(payload: Message["payload"]): void {
    const { pairing_index: index, commit_B: commitment } = readClientPairInit(payload);
    if (!this.isCurrent(index)) return;
    if (this.deps.method === "pairing_psk") return void (this.awaited = "client/pair-finalize");
    if (this.isDynamic && !commitment) throw new ProtocolError("sent a malformed client/pair-init");
    this.commitment = commitment ?? "";
    this.beginRound();
  }

  private retry(): void {
    this.code = null;
    if (this.round < MAX_ROUNDS) this.beginRound();
    else this.abortOverCode();
  }

  private beginRound(): void {
    const nonce = this.round++ === 0 ? this.nonce.toString("base64url") : undefined;
    if (this.isDynamic) this.deps.send("server/pair-init", { nonce_A: nonce });
    this.awaited = "code";
    if (this.code === null) this.askForCode();
    else this.enter(this.code);
  }

  private prove(payload: Message["payload"]): void {
    const share = Buffer.from(readClientPairAuth(payload).pake_msg_2, "base64url");
    this.keys = this.cpace?.finish(share) ?? null;
    this.awaited = "client/pair-confirm";
    this.deps.send("server/pair-confirm", { server_kc: this.keys?.tag.toString("base64url") });
  }

  private verify(payload: Message["payload"]): void {
    const { client_kc: tag, wrapped_nonce_B: wrapped } = readClientPairConfirm(payload);
    if (!this.keys?.confirms(Buffer.from(tag, "base64url"))) return this.abortOverCode();
    this.awaited = "client/pair-finalize";
    if (!this.isDynamic) return;
    const nonce = this.unwrap("nonce", wrapped);
    const isBound = deriveCode(this.deps.handshakeHash, this.nonce, nonce) === this.code;
    if (commitmentOf(nonce) !== this.commitment || !isBound) {
      throw new ProtocolError("showed a code that is not this connection's");
    }
  }

  private finalize(payload: Message["payload"]): void {
    const { long_term_psk: plain, wrapped_psk: wrapped } = readPairFinalize(payload);
    const psk = this.keys ? this.unwrap("psk", wrapped) : Buffer.from(plain ?? "", "base64url");
    if (psk.length === 0 || psk.equals(SENTINEL.key) || psk.equals(this.deps.psk)) {
      throw new ProtocolError("sent no key of its own");
    }
    this.deps.onPaired(psk);
  }

  private unwrap(secret: "nonce" | "psk", wrapped: string | null | undefined): Buffer {
    const wrapper = wrapperOf(
      secret,
      this.sessionId,
      this.keys?.sessionKey ?? Buffer.of(),
      this.deps.suite,
    );
    return wrapper.decrypt(Buffer.from(wrapped ?? "", "base64url"));
  }

  private abortOverCode(): void {
    this.deps.send("pair/abort", { reason: "pairing_code_mismatch" });
    this.deps.onAborted(WRONG_CODE);
  }
}
