import { once } from "node:events";
import { isDeepStrictEqual } from "node:util";
import { Worker } from "node:worker_threads";
import type { Reply } from "../../shared/commands";
import { messageOf, UserError } from "../errors";
import type { BridgeCommand, Reach } from "../sendspin/contract";
import type { AudioConfig, AudioEvent, FromWorker, Questions, ToWorker } from "./messages";

const RESTART_MS = 500;
const CLOSE_TIMEOUT_MS = 2000;
const RESTARTING = "Audio is restarting. Try again in a moment";

/** The main thread's handle on the audio worker. A worker that dies is replaced. */
export class AudioWorker {
  private worker: Worker | null = null;
  private config: AudioConfig | undefined;
  private reach: Reach | undefined;
  private readonly pending = new Map<number, (reply: Reply) => void>();
  private lastQuestionId = 0;
  private restartTimer: NodeJS.Timeout | undefined;
  private closing = false;

  constructor(private readonly onEvent: (event: AudioEvent) => void) {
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
    const { worker } = this;
    if (!worker) return;
    this.send({ type: "close" });
    const timer = setTimeout(() => void worker.terminate(), CLOSE_TIMEOUT_MS);
    await once(worker, "exit").catch(() => {});
    clearTimeout(timer);
  }

  private send(message: ToWorker): void {
    this.worker?.postMessage(message);
  }

  private spawn(): void {
    const worker = new Worker(new URL("audio-worker.js", import.meta.url), {
      // A small young generation keeps each collection far shorter than the writer's queue.
      resourceLimits: { maxYoungGenerationSizeMb: 6 },
    });
    this.worker = worker;
    worker.on("message", (message: FromWorker) => {
      if (message.type === "answer") this.pending.get(message.id)?.(message.reply);
      else this.onEvent(message);
    });
    worker.on("error", (error) => this.log(`The audio worker failed: ${error.stack}`));
    worker.on("exit", () => {
      this.worker = null;
      for (const answer of this.pending.values()) answer({ ok: false, error: RESTARTING });
      if (!this.closing) this.restartTimer = setTimeout(() => this.restart(), RESTART_MS);
    });
  }

  private restart(): void {
    this.spawn();
    if (this.config) this.send({ type: "configure", config: this.config });
    if (this.reach) this.setReach(this.reach).catch((error) => this.log(messageOf(error)));
  }

  private log(message: string): void {
    this.onEvent({ type: "log", message });
  }
}
