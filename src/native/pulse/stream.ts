import { addHandler, removeHandler } from "./callbacks";
import type { PulseConnection } from "./connection";
import { later } from "./event-loop";
import { lastError, libpulse, padChannels, PulseError, withProplist, type Done } from "./library";
import type { Pointer } from "./structs";

const FLOAT32_LE = 5;
const READY = 2;

export const SERVER_DEFAULT = 0xffffffff;
/** Up to 64 KiB, less a header, travel as one block. More is cut. */
export const ONE_BLOCK_BYTES = 60 * 1024;
/** A stream's period becomes the latency of its device, and is not lengthened to suit that. */
export const EARLY_REQUESTS = 0x4000;
const NO_REMIX_CHANNELS = 0x20;
const DONT_MOVE = 0x200;

export interface StreamOptions {
  /** The name of the sink or source. */
  device: string;
  /** Shown in other mixers. */
  title: string;
  sampleRate: number;
  /** Position names. Frames are interleaved 32-bit floats in this order. */
  channels: string[];
  /** The server maps them to the channels of the device, as it does for any app. */
  remix?: boolean;
  properties?: Record<string, string>;
  /** The stream has ended by itself, as when its device is removed. */
  onLost(reason: Error): void;
}

/** What playback and record streams share: one device for life, and one way to end. */
export abstract class PulseStream {
  protected readonly pa = libpulse();
  protected readonly frameBytes: number;
  /** Null once closed. */
  protected stream: Pointer | null;
  private readonly handlers: Done[] = [];
  private readonly unsubscribe: () => void;

  protected constructor(
    protected readonly connection: PulseConnection,
    private readonly options: StreamOptions,
  ) {
    const { pa } = this;
    const { device, title, sampleRate, channels } = options;
    const properties = {
      // What DONT_MOVE does not cover on PipeWire: a device that is gone before the first link.
      "node.dont-fallback": "true",
      "node.dont-reconnect": "true",
      // WirePlumber 0.5 would link us to a second sink when a program such as EasyEffects asks.
      "node.dont-move": "true",
      // Neither a remembered volume nor a remembered device may be applied to us.
      "state.restore-props": "false",
      "state.restore-target": "false",
      "module-stream-restore.id": `roomtone:${device}`,
      ...options.properties,
    };
    const positions = channels.map((name) => pa.pa_channel_position_from_string(name));
    const stream = withProplist(properties, (list) =>
      pa.pa_stream_new_with_proplist(
        connection.pointer,
        title,
        { format: FLOAT32_LE, rate: sampleRate, channels: channels.length },
        { channels: channels.length, map: padChannels(positions) },
        list,
      ),
    );
    this.stream = stream;
    this.frameBytes = channels.length * Float32Array.BYTES_PER_ELEMENT;
    this.unsubscribe = connection.onClose((reason) => this.lose(reason));
    const onState = addHandler("notify", () => {
      // Now, since the next call that fails replaces the reason.
      const reason = lastError(connection.pointer);
      later(() => this.checkState(reason));
    });
    pa.pa_stream_set_state_callback(stream, ...this.own(onState));
  }

  close(): void {
    const { stream, isConfirmed } = this;
    if (!stream) return;
    this.stream = null;
    this.unsubscribe();
    for (const handler of this.handlers) removeHandler(handler);
    if (isConfirmed) this.release(stream);
    else this.closeUnconfirmed(stream);
  }

  /** Ends it as if its device had gone. Harmless once it is closed. */
  lose(reason: Error): void {
    if (!this.stream) return;
    this.close();
    this.options.onLost(reason);
  }

  /** The flags that keep it on its device, and on its channels there. */
  protected get routeFlags(): number {
    return DONT_MOVE | (this.options.remix ? 0 : NO_REMIX_CHANNELS);
  }

  protected get isConfirmed(): boolean {
    return this.stream !== null && this.pa.pa_stream_get_state(this.stream) >= READY;
  }

  /** Keeps a handler until the stream is closed. */
  protected own(handler: Done): Done {
    this.handlers.push(handler);
    return handler;
  }

  /** For the calls that connect the stream. If one fails, the stream is closed and this throws. */
  protected connect(work: (stream: Pointer) => void): void {
    try {
      work(this.stream as Pointer);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** For every later call. If one fails, the stream is lost, once the caller has returned. */
  protected whileOpen(work: (stream: Pointer) => void): void {
    if (!this.stream) return;
    try {
      work(this.stream);
    } catch (error) {
      if (!(error instanceof PulseError)) throw error;
      later(() => this.lose(error));
    }
  }

  private checkState(reason: Error): void {
    this.whileOpen((stream) => {
      const state = this.pa.pa_stream_get_state(stream);
      if (state > READY) return this.lose(reason);
      // PipeWire takes an unknown device to mean the default one.
      if (state === READY && this.pa.pa_stream_get_device_name(stream) !== this.options.device)
        this.lose(new PulseError("The sound server chose another device"));
    });
  }

  private release(stream: Pointer): void {
    try {
      if (this.pa.pa_stream_get_state(stream) === READY) this.pa.pa_stream_disconnect(stream);
    } finally {
      this.pa.pa_stream_unref(stream);
    }
  }

  /** libpulse refuses to disconnect a stream that the server has yet to confirm. */
  protected closeUnconfirmed(stream: Pointer): void {
    const onState = addHandler("notify", () => {
      removeHandler(onState);
      later(() => this.release(stream));
    });
    this.pa.pa_stream_set_state_callback(stream, ...onState);
  }
}
