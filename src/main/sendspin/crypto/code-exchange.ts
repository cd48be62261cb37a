import { randomBytes } from "node:crypto";
import { readPairAuth, readPairConfirm, readPairInit, type Message } from "../wire/messages";
import { ProtocolError } from "../wire/protocol-error";
import { AES_SUITE } from "./cipher";
import { beginCpace, type CpaceKeys } from "./cpace";
import { commitmentOf, deriveCode, sessionIdOf, wrapperOf } from "./pairing-code";

/** A room's arithmetic in one attempt to pair by code. Each round is `begin`, `answer` and `confirm`. */
export class CodeExchange {
  /** Null until the first round. */
  code: string | null = null;
  private readonly nonce = randomBytes(32);
  private round = 0;
  private keys: CpaceKeys | null = null;

  constructor(
    private readonly handshakeHash: Buffer,
    private readonly pairingIndex: number,
  ) {}

  get commitment(): string {
    return commitmentOf(this.nonce);
  }

  begin(payload: Message["payload"]): void {
    const { nonce_A: serverNonce } = readPairInit(payload);
    if (Boolean(serverNonce) !== (this.round++ === 0)) {
      throw new ProtocolError("sent a malformed server/pair-init");
    }
    if (!serverNonce) return;
    this.code = deriveCode(this.handshakeHash, Buffer.from(serverNonce, "base64url"), this.nonce);
  }

  /** Gives the payload of `client/pair-auth`. */
  answer(payload: Message["payload"]): object {
    const cpace = beginCpace("client", Buffer.from(this.code ?? ""), this.sessionId);
    this.keys = cpace.finish(Buffer.from(readPairAuth(payload).pake_msg_1, "base64url"));
    return { pake_msg_2: cpace.share.toString("base64url") };
  }

  /** Gives the payloads that finish the pairing, or null if the server has another code. */
  confirm(payload: Message["payload"], psk: string): { confirm: object; finalize: object } | null {
    const { keys } = this;
    if (!keys?.confirms(Buffer.from(readPairConfirm(payload).server_kc, "base64url"))) return null;
    const wrap = (what: "nonce" | "psk", secret: Buffer): string =>
      wrapperOf(what, this.sessionId, keys.sessionKey, AES_SUITE)
        .encrypt(secret)
        .toString("base64url");
    return {
      confirm: {
        client_kc: keys.tag.toString("base64url"),
        wrapped_nonce_B: wrap("nonce", this.nonce),
      },
      finalize: { wrapped_psk: wrap("psk", Buffer.from(psk, "base64url")) },
    };
  }

  private get sessionId(): Buffer {
    return sessionIdOf(this.handshakeHash, this.pairingIndex, this.round);
  }
}
