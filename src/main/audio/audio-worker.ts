import { once } from "node:events";
import { isDeepStrictEqual } from "node:util";
import { Worker } from "node:worker_threads";
import { messageOf, UserError } from "../errors";
import type { BridgeCommand, Reach } from "../sendspin/contract";
import type { AudioConfig, AudioEvent, FromWorker, ToWorker } from "./messages";

const RESTART_MS = 500;
const CLOSE_TIMEOUT_MS = 2000;

interface PendingReach {
  resolve(port: number | null): void;
  reject(error: Error): void;
}

/** The main thread's handle on the audio worker. A worker that dies is replaced. */
export class AudioWorker {
  private worker: Worker | null = null;
  private config: AudioConfig | undefined;
  private reach: Reach | undefined;
  private pending: PendingReach[] = [];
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
    if (!this.worker) throw new UserError("Audio is restarting. Try again in a moment");
    const port = await new Promise<number | null>((resolve, reject) => {
      this.pending.push({ resolve, reject });
      this.send({ type: "reach", reach });
    });
    this.reach = port === null ? reach : { mode: "listen", port };
    return port;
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
      if (message.type === "reached") this.pending.shift()?.resolve(message.port);
      else if (message.type !== "not-reached") this.onEvent(message);
      else this.pending.shift()?.reject(new UserError(message.reason));
    });
    worker.on("error", (error) => this.log(`The audio worker failed: ${error.stack}`));
    worker.on("exit", () => {
      this.worker = null;
      for (const reach of this.pending.splice(0)) reach.reject(new UserError("Audio has stopped"));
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
