import { randomUUID } from "node:crypto";
import koffi from "koffi";
import { addHandler } from "./callbacks";
import type { PulseConnection } from "./connection";
import { later } from "./event-loop";
import { readSourceOutputs, type Endpoint } from "./introspect";
import {
  EARLY_REQUESTS,
  ONE_BLOCK_BYTES,
  PulseStream,
  SERVER_DEFAULT,
  type StreamOptions,
} from "./stream";
import type { Pointer } from "./structs";

const PEAK_DETECT = 0x800;
const DONT_INHIBIT_AUTO_SUSPEND = 0x8000;
const MARK = "roomtone.recording";

export interface RecordOptions extends StreamOptions, Pick<Endpoint, "cutsFrames"> {
  /** How much the server sends at a time. */
  periodFrames: number;
  /** Records this sink input alone. `device` is then the monitor of its sink. */
  sinkInput?: number;
  /** Each frame is then the peak of each channel since the frame before. */
  peaks?: boolean;
  /** Lets the device fall asleep under the stream. */
  passive?: boolean;
  onSamples(interleaved: Float32Array): void;
}

export class RecordStream extends PulseStream {
  private readonly mark: string;

  constructor(
    connection: PulseConnection,
    private readonly record: RecordOptions,
  ) {
    // Older PipeWire does not derive this from the flag.
    const passive = record.passive && { "node.passive": "true" };
    const mark = randomUUID();
    super(connection, {
      ...record,
      properties: { ...passive, ...record.properties, [MARK]: mark },
    });
    this.mark = mark;
    const onData = addHandler("request", () => this.whileOpen((stream) => this.read(stream)));
    this.connect((stream) => {
      this.pa.pa_stream_set_read_callback(stream, ...this.own(onData));
      if (record.sinkInput !== undefined) {
        this.pa.pa_stream_set_monitor_stream(stream, record.sinkInput);
      }
      this.pa.pa_stream_connect_record(
        stream,
        record.device,
        {
          maxlength: SERVER_DEFAULT,
          tlength: SERVER_DEFAULT,
          prebuf: SERVER_DEFAULT,
          minreq: SERVER_DEFAULT,
          fragsize: this.periodBytes,
        },
        this.routeFlags |
          EARLY_REQUESTS |
          (record.peaks ? PEAK_DETECT : 0) |
          (record.passive ? DONT_INHIBIT_AUTO_SUSPEND : 0),
      );
    });
  }

  private get periodBytes(): number {
    const { periodFrames, cutsFrames } = this.record;
    const mostFrames = cutsFrames ? Math.floor(ONE_BLOCK_BYTES / this.frameBytes) : Infinity;
    return Math.min(periodFrames, mostFrames) * this.frameBytes;
  }

  /** PipeWire confirms a passive stream only once its device runs, and would list it until then. */
  protected override closeUnconfirmed(stream: Pointer): void {
    super.closeUnconfirmed(stream);
    // A failure means that the stream has gone, or its connection.
    this.kill().catch(() => {});
  }

  private async kill(): Promise<void> {
    const { connection, mark, pa } = this;
    const own = (await readSourceOutputs(connection)).find((one) => one.properties[MARK] === mark);
    if (!own) return;
    await connection.perform((context, ...done) =>
      pa.pa_context_kill_source_output(context, own.index, ...done),
    );
  }

  /** At once: if the next message ends the stream, what it still holds can no longer be read. */
  private read(stream: Pointer): void {
    const data: [Pointer | null] = [null];
    const bytes: [number] = [0];
    for (;;) {
      this.pa.pa_stream_peek(stream, data, bytes);
      if (bytes[0] === 0) return;
      const count = bytes[0] / Float32Array.BYTES_PER_ELEMENT;
      // A copy: Electron forbids views of memory that V8 does not own.
      const samples: Float32Array = data[0]
        ? koffi.decode(data[0], "float", count)
        : new Float32Array(count);
      this.pa.pa_stream_drop(stream);
      later(() => this.stream && this.record.onSamples(samples));
    }
  }
}
