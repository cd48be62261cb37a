import { join } from "node:path";
import { DeclaredLatency } from "../../../native/pipewire/declared-latency";
import { messageOf } from "../../base/errors";
import { log } from "../../base/log";
import { pipeWireHas } from "../../outputs/pipewire-versions";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";

const RETRY_MS = 2000;

/** On PipeWire 1.x, tells the apps that play to a group how late it is heard. */
export class LipSync implements Feature {
  readonly handlers = {};
  /** By the sink's life. */
  private readonly declared = new Map<string, DeclaredLatency>();
  private retry: NodeJS.Timeout | undefined;
  private problem: string | null = null;

  constructor(private readonly deps: FeatureDeps) {}

  update(): void {
    const wanted = this.wanted();
    for (const [key, declared] of this.declared) {
      if (wanted.has(key) && !declared.isLost) continue;
      declared.close();
      this.declared.delete(key);
      if (wanted.has(key)) this.retryLater();
    }
    for (const [key, { sink, latencyMs }] of wanted) {
      if (this.declared.has(key) || !this.retry) this.declare(key, sink, latencyMs);
    }
  }

  close(): void {
    clearTimeout(this.retry);
    for (const declared of this.declared.values()) declared.close();
    this.declared.clear();
  }

  private wanted(): Map<string, { sink: string; latencyMs: number }> {
    const { server, groupSinks } = this.deps;
    const { kind, version } = server.state();
    if (kind !== "pipewire" || !pipeWireHas("monitorPassthrough", version)) return new Map();
    const { live } = this.deps.playback();
    return new Map(
      groupSinks.own().flatMap((sink) => {
        const latencyMs = live[groupSinks.targetOf(sink)?.id ?? ""]?.latencyMs;
        const key = `${server.session} ${sink.index}`;
        return latencyMs === undefined ? [] : [[key, { sink: sink.name, latencyMs }] as const];
      }),
    );
  }

  private declare(key: string, sink: string, latencyMs: number): void {
    const { PIPEWIRE_RUNTIME_DIR, XDG_RUNTIME_DIR = "" } = this.deps.env;
    try {
      const socket = join(PIPEWIRE_RUNTIME_DIR ?? XDG_RUNTIME_DIR, "pipewire-0");
      const declared = this.declared.get(key);
      if (declared) declared.set(latencyMs);
      else this.declared.set(key, new DeclaredLatency(socket, sink, latencyMs));
    } catch (error) {
      if (messageOf(error) !== this.problem) {
        log(`Apps cannot be told of a group's latency: ${messageOf(error)}`);
      }
      this.problem = messageOf(error);
      this.retryLater();
    }
  }

  private retryLater(): void {
    this.retry ??= setTimeout(() => {
      this.retry = undefined;
      this.deps.onChange();
    }, RETRY_MS).unref();
  }
}
