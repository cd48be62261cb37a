import { setTimeout as delay } from "node:timers/promises";
import type { PulseConnection } from "../../native/pulse/connection";
import type { ServerSnapshot } from "../../native/pulse/introspect";
import { RecordStream } from "../../native/pulse/record-stream";
import { serverKindOf, type SoundServer } from "./sound-server";

const TIMEOUT_MS = 2000;
const RETRY_MS = 20;

export interface ModuleSpec {
  name: string;
  argument: string;
}

interface LoadOptions {
  /** What else must show, besides the sink. */
  isComplete?: (snapshot: ServerSnapshot) => boolean;
  /** Nothing is about to use the sink, so its card is not woken for it. */
  leaveAsleep?: boolean;
}

/** Loads the module that makes `sink`, and settles once streams can be moved to the sink. */
export async function loadSink(
  server: SoundServer,
  sink: string,
  { name, argument }: ModuleSpec,
  { isComplete = () => true, leaveAsleep = false }: LoadOptions = {},
): Promise<void> {
  await server.operations.loadModule(name, argument);
  await server.until((now) => isComplete(now) && now.sinks.some((other) => other.name === sink));
  if (!leaveAsleep) await wake(server, sink);
}

/**
 * On PipeWire, runs a new sink for a moment, in silence. It is listed before WirePlumber has set it
 * up. Until then a stream that is moved to it plays on the default output, and a change of its
 * volume may not show, or show and not be obeyed.
 */
export async function wake(server: SoundServer, sink: string): Promise<void> {
  if (!server.snapshot || serverKindOf(server.snapshot) !== "pipewire") return;
  const deadlineMs = performance.now() + TIMEOUT_MS;
  while (performance.now() < deadlineMs) {
    if (await hasRun(server.pulse, sink, deadlineMs - performance.now())) return;
    await delay(RETRY_MS);
  }
}

async function hasRun(pulse: PulseConnection, sink: string, withinMs: number): Promise<boolean> {
  let stream: RecordStream | undefined;
  let timer: NodeJS.Timeout | undefined;
  return new Promise<boolean>((resolve) => {
    timer = setTimeout(() => resolve(false), withinMs);
    stream = new RecordStream(pulse, {
      device: `${sink}.monitor`,
      title: "Wake-up",
      sampleRate: 48_000,
      channels: ["mono"],
      remix: true,
      periodFrames: 1024,
      properties: { "node.virtual": "true" },
      onSamples: () => resolve(true),
      onLost: () => resolve(false),
    });
  }).finally(() => {
    clearTimeout(timer);
    stream?.close();
  });
}
