import { isDeepStrictEqual } from "node:util";
import type { Reply } from "../../../shared/commands";
import type { AudioConfig, AudioEvent, Questions, ToWorker } from "../../audio/contract/messages";
import { messageOf, UserError } from "../../base/errors";
import { log } from "../../base/log";
import type { BridgeCommand, Reach } from "../../sendspin/contract";
import { prepareEngine, WorkerThread } from "./worker-thread";

const FIRST_RESTART_MS = 250;
const LAST_RESTART_MS = 4000;
/** A worker that has lived this long did not die of starting. */
const STEADY_AFTER_MS = 10_000;
const RESTARTING = "Audio is restarting. Try again in a moment";

/** The main thread's handle on the audio worker. A worker that dies or hangs is replaced. */
export class AudioWorker {
  private worker: WorkerThread | null = null;
  private config: AudioConfig | undefined;
  private reach: Reach | undefined;
  private readonly pending = new Map<number, (reply: Reply) => void>();
  private lastQuestionId = 0;
  private restartTimer: NodeJS.Timeout | undefined;
  private restartMs = FIRST_RESTART_MS;
  private closing = false;

  constructor(private readonly onEvent: (event: AudioEvent) => void) {
    prepareEngine();
    this.spawn();
  }

  configure(config: AudioConfig): void {
    if (isDeepStrictEqual(config, this.config)) return;
    this.config = config;
    this.send({ type: "configure", config });
  }

  commandBridge(command: BridgeCommand): void {
    this.send({ type: "bridge-command", command });
  }

  /** Gives the port that rooms listen on. A refusal is a UserError, and changes nothing. */
  async setReach(reach: Reach): Promise<number | null> {
    const port = await this.ask("reach", reach);
    this.reach = port === null ? reach : { mode: "listen", port };
    return port;
  }

  async ask<Name extends keyof Questions>(
    question: Name,
    argument: Parameters<Questions[Name]>[0],
  ): Promise<Awaited<ReturnType<Questions[Name]>>> {
    if (!this.worker) throw new UserError(RESTARTING);
    const id = ++this.lastQuestionId;
    this.send({ type: "question", id, question, argument });
    const reply = await new Promise<Reply>((resolve) => this.pending.set(id, resolve));
    this.pending.delete(id);
    if (!reply.ok) throw new UserError(reply.error);
    return reply.value as Awaited<ReturnType<Questions[Name]>>;
  }

  async close(): Promise<void> {
    this.closing = true;
    clearTimeout(this.restartTimer);
    await this.worker?.close();
  }

  private send(message: ToWorker): void {
    this.worker?.send(message);
  }

  private spawn(): void {
    const startMs = performance.now();
    this.worker = new WorkerThread((message) => {
      if (message.type === "answer") this.pending.get(message.id)?.(message.reply);
      else this.onEvent(message);
    });
    void this.worker.ended.then(() => {
      this.worker = null;
      clearTimeout(this.restartTimer);
      for (const answer of this.pending.values()) answer({ ok: false, error: RESTARTING });
      if (this.closing) return;
      if (performance.now() - startMs > STEADY_AFTER_MS) this.restartMs = FIRST_RESTART_MS;
      this.restartTimer = setTimeout(() => this.restart(), this.restartMs);
      this.restartMs = Math.min(2 * this.restartMs, LAST_RESTART_MS);
      this.onEvent({ type: "worker-lost" });
    });
  }

  private restart(): void {
    this.spawn();
    if (this.config) this.send({ type: "configure", config: this.config });
    this.restoreReach();
  }

  /** Another program may have taken the port meanwhile. */
  private restoreReach(): void {
    const { reach, worker } = this;
    if (!reach) return;
    this.ask("reach", reach).catch((error: unknown) => {
      if (worker !== this.worker || this.closing) return;
      log(messageOf(error));
      this.restartTimer = setTimeout(() => this.restoreReach(), LAST_RESTART_MS);
    });
  }
}
