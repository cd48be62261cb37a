import type { CodeWanted } from "../../../shared/speakers";
import { UserError } from "../../base/errors";
import type { PairingToken } from "../../sendspin/contract";
import type { Psk } from "../../sendspin/crypto/psk";
import type { Message } from "../../sendspin/wire/messages";
import type { Connection } from "./connection";
import { codeMethodOf } from "./facts";
import { PairingExchange } from "./pairing";

const LONGEST_MS = 180_000;

interface AttemptDeps {
  onChange(): void;
  onPaired(psk: Psk): void;
  /** It has succeeded or failed. */
  onOver(): void;
}

/** One attempt to pair with a speaker, as the user sees it: each step answers, or says why not. */
export class PairingAttempt {
  codeWanted: CodeWanted | null = null;
  private connection: Connection | null = null;
  private exchange: PairingExchange | null = null;
  private isPaired = false;
  private step: { resolve(wanted: CodeWanted | null): void; reject(error: Error): void } | null =
    null;
  private readonly timer = setTimeout(
    () => this.cancel("The pairing has taken too long"),
    LONGEST_MS,
  );

  constructor(
    readonly token: PairingToken | null,
    private readonly deps: AttemptDeps,
  ) {}

  /** The key that a connection needs for it. */
  get psk(): Psk | null {
    return this.token && { category: "pr", key: Buffer.from(this.token.psk, "base64url") };
  }

  /** Settles when a code is wanted, or with null when the speaker is paired. */
  nextStep(): Promise<CodeWanted | null> {
    this.step?.reject(new UserError("Another code has been given meanwhile"));
    return new Promise((resolve, reject) => (this.step = { resolve, reject }));
  }

  /** Call whenever the connection can be spoken on. Only a speaker that dialled us is given new keys for it. */
  proceed(connection: Connection): void {
    const { noise, hello } = connection;
    if (this.isPaired) return this.end(() => this.step?.resolve(null));
    if (this.exchange || !hello) return;
    if (!noise) return this.fail("The speaker cannot encrypt, and so cannot pair");
    const { psk } = this;
    if (psk && psk.category !== noise.psk.category) {
      if (connection.purpose === null) return this.fail("The speaker does not know that token");
      return connection.rekey(psk);
    }
    if (noise.psk.category === "lt") return this.fail("The speaker is already paired");
    const method = psk ? "pairing_psk" : codeMethodOf(hello);
    if (!method) return this.fail("The speaker offers no code. Pair it by its token");

    this.connection = connection;
    connection.declare({
      pairing: { method, format: method === "dynamic_pairing_code" ? "digits" : undefined },
    });
    this.exchange = new PairingExchange({
      method,
      index: connection.pairingIndex,
      handshakeHash: noise.handshakeHash,
      suite: noise.suite,
      psk: noise.psk.key,
      send: (type, payload) => connection.send(type, payload),
      onCodeWanted: (wanted, isAgain) => this.wantCode(wanted, isAgain),
      onAborted: (why) => this.fail(`The speaker ${why}`),
      onPaired: (key) => {
        this.isPaired = true;
        this.deps.onPaired({ category: "lt", key });
        connection.send("server/pair-finalize", {});
        connection.rekey({ category: "lt", key });
      },
    });
  }

  receive(message: Message): void {
    this.exchange?.receive(message);
  }

  async enter(typed: string): Promise<void> {
    const code = typed.normalize("NFKC").replace(/[\s\p{Pd}]/gu, "");
    const digits = this.codeWanted?.digits;
    if (!digits) throw new UserError("The speaker is not waiting for a code");
    if (!/^\d+$/.test(code) || code.length !== digits)
      throw new UserError(`The code has ${digits} digits`);
    const step = this.nextStep();
    this.exchange?.enter(code);
    if (await step) throw new UserError(`The speaker is not ready. ${this.codeWanted?.message}`);
  }

  cancel(why: string): void {
    this.connection?.send("pair/abort", { reason: "user_cancelled" });
    this.fail(why);
  }

  fail(why: string): void {
    this.end(() =>
      this.isPaired ? this.step?.resolve(null) : this.step?.reject(new UserError(why)),
    );
  }

  private wantCode(wanted: CodeWanted, isAgain: boolean): void {
    this.codeWanted = wanted;
    this.deps.onChange();
    if (isAgain) this.step?.reject(new UserError("That is not the speaker's code. Try again"));
    else this.step?.resolve(wanted);
  }

  private end(answer: () => void): void {
    clearTimeout(this.timer);
    this.deps.onOver();
    answer();
  }
}
