import { createHash, randomBytes } from "node:crypto";
import { readPairAuth, readPairConfirm, readPairInit, type Message } from "../wire/messages";
import { ProtocolError } from "../wire/protocol-error";
import { answerCpace, type CpaceAnswer } from "./cpace";
import { Cipher } from "./noise";

const DIGITS = 6;

function digest(label: string, ...parts: Uint8Array[]): Buffer {
  return createHash("sha256").update(label).update(Buffer.concat(parts)).digest();
}

/** The arithmetic of one attempt to pair by code. Each round is `begin`, `answer` and `confirm`. */
export class CodeExchange {
  /** Null until the first round. */
  code: string | null = null;
  private readonly nonce = randomBytes(32);
  private round = 0;
  private cpace: CpaceAnswer | null = null;

  constructor(
    private readonly handshakeHash: Buffer,
    private readonly pairingIndex: number,
  ) {}

  get commitment(): string {
    return digest("sendspin-pair-commit-v1", this.nonce).toString("base64url");
  }

  begin(payload: Message["payload"]): void {
    const { nonce_A: serverNonce } = readPairInit(payload);
    if (Boolean(serverNonce) !== (this.round++ === 0)) {
      throw new ProtocolError("sent a malformed server/pair-init");
    }
    if (!serverNonce) return;
    const parts = [this.handshakeHash, Buffer.from(serverNonce, "base64url"), this.nonce];
    const number = BigInt(
      `0x${digest("sendspin-pairing-code-derive-v1", ...parts).toString("hex")}`,
    );
    this.code = String(number % 10n ** BigInt(DIGITS)).padStart(DIGITS, "0");
  }

  /** Gives the payload of `client/pair-auth`. */
  answer(payload: Message["payload"]): object {
    const serverShare = Buffer.from(readPairAuth(payload).pake_msg_1, "base64url");
    this.cpace = answerCpace(Buffer.from(this.code ?? ""), this.sessionId(), serverShare);
    return { pake_msg_2: this.cpace.share.toString("base64url") };
  }

  /** Gives the payloads that finish the pairing, or null if the server has another code. */
  confirm(payload: Message["payload"], psk: string): { confirm: object; finalize: object } | null {
    const { cpace } = this;
    if (!cpace?.confirms(Buffer.from(readPairConfirm(payload).server_kc, "base64url"))) return null;
    const wrap = (label: string, secret: Buffer): string =>
      new Cipher(digest(label, this.sessionId(), cpace.sessionKey))
        .encrypt(secret)
        .toString("base64url");
    return {
      confirm: {
        client_kc: cpace.tag.toString("base64url"),
        wrapped_nonce_B: wrap("sendspin-pair-nonce-wrap-v1", this.nonce),
      },
      finalize: { wrapped_psk: wrap("sendspin-pair-psk-wrap-v1", Buffer.from(psk, "base64url")) },
    };
  }

  private sessionId(): Buffer {
    const counters = Buffer.alloc(8);
    counters.writeUInt32BE(this.pairingIndex, 0);
    counters.writeUInt32BE(this.round, 4);
    return Buffer.concat([Buffer.from("sendspin-pair-pake-v1"), this.handshakeHash, counters]);
  }
}
