import { closeSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { Worker } from "node:worker_threads";
import type { FromWorker, ToWorker, WorkerData } from "../../audio/contract/messages";
import { messageOf } from "../../base/errors";
import { log } from "../../base/log";
import { interrupt } from "./interrupt";

const PING_MS = 1000;
/** Pings are counted, not seconds: after sleep the worker has had no time to answer. */
const MAX_UNANSWERED_PINGS = 4;
const MAX_UNANSWERED_AT_START = 30;
/** How long each way of ending a thread is given, before the next. */
const END_WITHIN_MS = 2000;
const MAX_DESCRIPTORS = 16;

/**
 * Call before the worker starts. It would wait for V8's helper threads, which lack its priority:
 * on a busy computer that has made a collection of half a millisecond last 200.
 */
export function prepareEngine(): void {
  // Not --no-parallel-marking: set this late, it aborts the process.
  setFlagsFromString("--no-parallel-scavenge --no-concurrent-array-buffer-sweeping --expose-gc");
  // By default, compiling Node's sockets and streams costs a quarter of all the work in the first
  // minutes of music, and never pays that back. Later releases of V8 have no such budget.
  setFlagsFromString("--no-turbo-inlining");
  if (process.versions.v8.startsWith("11.")) setFlagsFromString("--interrupt-budget=2000000");
}

/** One life of the audio worker: watched for a hang, and ended with nothing left behind. */
export class WorkerThread {
  /** Settles once the thread has gone, or has been given up. */
  readonly ended: Promise<void>;
  private readonly worker: Worker;
  private readonly pinger = setInterval(() => this.ping(), PING_MS).unref();
  private pingsLeft = MAX_UNANSWERED_AT_START;
  private alive = true;
  private finish = (): void => {};

  constructor(onMessage: (message: Exclude<FromWorker, { type: "pong" }>) => void) {
    const bytes = MAX_DESCRIPTORS * Int32Array.BYTES_PER_ELEMENT;
    const descriptors = new Int32Array(new SharedArrayBuffer(bytes)).fill(-1);
    this.worker = new Worker(new URL("audio-worker.js", import.meta.url), {
      workerData: { descriptors } satisfies WorkerData,
      // A small young generation keeps each collection far shorter than the writer's queue.
      resourceLimits: { maxYoungGenerationSizeMb: 6 },
    });
    this.ended = new Promise((resolve) => {
      this.finish = () => {
        this.alive = false;
        clearInterval(this.pinger);
        resolve();
      };
    });
    this.worker.on("message", (message: FromWorker) => {
      if (message.type === "pong") this.pingsLeft = MAX_UNANSWERED_PINGS;
      else if (this.alive) onMessage(message);
    });
    this.worker.on("error", (error: unknown) => {
      log(`The audio worker failed: ${error instanceof Error ? error.stack : messageOf(error)}`);
    });
    this.worker.on("exit", () => {
      // Descriptors are left only if no exit handler ran, as when the thread is out of memory.
      for (const descriptor of descriptors) if (descriptor >= 0) closeSync(descriptor);
      this.finish();
    });
    this.ping();
  }

  send(message: ToWorker): void {
    this.worker.postMessage(message);
  }

  async close(): Promise<void> {
    clearInterval(this.pinger);
    this.send({ type: "close" });
    await this.patience();
    await this.kill();
  }

  private ping(): void {
    if (this.pingsLeft-- > 0) return this.send({ type: "ping" });
    clearInterval(this.pinger);
    log("The audio worker hangs, and is being replaced");
    void this.kill();
  }

  private async kill(): Promise<void> {
    if (!this.alive) return;
    await interrupt(this.worker, this.patience()).catch((error: unknown) => {
      log(`The audio worker cannot be interrupted: ${messageOf(error)}`);
    });
    if (!this.alive) return;
    // Unless the exit handlers have run, koffi aborts the process if this meets one of its callbacks.
    void this.worker.terminate();
    await this.patience();
    // One that is stuck in native code cannot be ended at all.
    this.worker.unref();
    this.finish();
  }

  private patience(): Promise<void> {
    return Promise.race([this.ended, delay(END_WITHIN_MS, undefined, { ref: false })]);
  }
}
