import { addHandler, removeHandler } from "./callbacks";
import type { PulseConnection } from "./connection";
import { later } from "./event-loop";
import { lastError, libpulse, padChannels, PulseError, withProplist, type Done } from "./library";
import type { Pointer } from "./structs";

const FLOAT32_LE = 5;
const READY = 2;

export const SERVER_DEFAULT = 0xffffffff;
export const NO_REMIX_CHANNELS = 0x20;
export const DONT_MOVE = 0x200;

export interface StreamOptions {
  /** The name of the sink or source. */
  device: string;
  /** Shown in other mixers. */
  title: string;
  sampleRate: number;
  /** Position names. Frames are interleaved 32-bit floats in this order. */
  channels: string[];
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
    if (!stream) throw lastError(connection.pointer);
    this.stream = stream;
    this.frameBytes = channels.length * Float32Array.BYTES_PER_ELEMENT;
    this.unsubscribe = connection.onClose((reason) => this.lose(reason));
    const onState = addHandler("notify", () => later(() => this.checkState()));
    pa.pa_stream_set_state_callback(stream, ...this.own(onState));
  }

  close(): void {
    const { stream } = this;
    if (!stream) return;
    this.stream = null;
    this.unsubscribe();
    for (const handler of this.handlers) removeHandler(handler);
    if (this.pa.pa_stream_get_state(stream) < READY) this.closeUnconfirmed(stream);
    else this.release(stream);
  }

  /** Ends it as if its device had gone. Harmless once it is closed. */
  lose(reason: Error): void {
    if (!this.stream) return;
    this.close();
    this.options.onLost(reason);
  }

  /** Keeps a handler until the stream is closed. */
  protected own(handler: Done): Done {
    this.handlers.push(handler);
    return handler;
  }

  /** Takes the result of the call that connects the stream. */
  protected connected(result: number): void {
    if (result >= 0) return;
    const error = lastError(this.connection.pointer);
    this.close();
    throw error;
  }

  private checkState(): void {
    if (!this.stream) return;
    const state = this.pa.pa_stream_get_state(this.stream);
    if (state > READY) this.lose(lastError(this.connection.pointer));
    // PipeWire takes an unknown device to mean the default one.
    else if (state === READY && this.deviceName(this.stream) !== this.options.device) {
      this.lose(new PulseError("The sound server chose another device"));
    }
  }

  private deviceName(stream: Pointer): string | null {
    return this.pa.pa_stream_get_device_name(stream);
  }

  private release(stream: Pointer): void {
    this.pa.pa_stream_disconnect(stream);
    this.pa.pa_stream_unref(stream);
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
