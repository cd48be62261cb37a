import type { PulseConnection } from "../../native/pulse/connection";
import { RecordStream } from "../../native/pulse/record-stream";

const TIMEOUT_MS = 1000;

/** Runs a sink for a moment, in silence. PipeWire 1.x shows no change to a null sink until then. */
export async function wake(connection: PulseConnection, sink: string): Promise<void> {
  let stream: RecordStream | undefined;
  let timer: NodeJS.Timeout | undefined;
  await new Promise<unknown>((resolve) => {
    timer = setTimeout(resolve, TIMEOUT_MS);
    stream = new RecordStream(connection, {
      device: `${sink}.monitor`,
      title: "Wake-up",
      sampleRate: 48_000,
      channels: ["mono"],
      periodFrames: 1024,
      properties: { "node.virtual": "true" },
      onSamples: resolve,
      onLost: resolve,
    });
  }).finally(() => {
    clearTimeout(timer);
    stream?.close();
  });
}
