import koffi from "koffi";
import { addHandler } from "./callbacks";
import type { PulseConnection } from "./connection";
import { later } from "./event-loop";
import { rawVolume, type Done } from "./library";
import {
  DONT_MOVE,
  NO_REMIX_CHANNELS,
  PulseStream,
  SERVER_DEFAULT,
  type StreamOptions,
} from "./stream";
import { TimingInfo, type Pointer, type RawTimeval, type RawTimingInfo } from "./structs";

const EARLY_REQUESTS = 0x4000;
const START_UNMUTED = 0x10000;
const RELATIVE_VOLUME = 0x40000;
const SEEK_RELATIVE = 0;

export interface PlaybackOptions extends StreamOptions {
  /** How much the server keeps queued. */
  queueFrames: number;
  /** How much it asks for at a time, which is also the latency asked of the sink. */
  periodFrames: number;
  onWritable(): void;
  /** Answers `requestTiming`: `frame` is heard `inUs` from now. */
  onTiming?(frame: number, inUs: number): void;
}

/** A stream that never waits for data: once started, its frames are a clock. */
export class PlaybackStream extends PulseStream {
  private readonly onTiming: Done;
  private readonly wallTime: RawTimeval = { seconds: 0, micros: 0 };
  private timingPending = false;

  constructor(
    connection: PulseConnection,
    private readonly playback: PlaybackOptions,
  ) {
    super(connection, playback);
    const stream = this.stream as Pointer;
    const writable = (): void => {
      if (this.stream) playback.onWritable();
    };
    const timed = (): void => this.readTiming();
    const onRequest = addHandler("request", () => later(writable));
    this.pa.pa_stream_set_write_callback(stream, ...this.own(onRequest));
    this.onTiming = this.own(
      addHandler("result", (success) => {
        this.timingPending = false;
        if (success) later(timed);
      }),
    );
    this.connected(
      this.pa.pa_stream_connect_playback(
        stream,
        playback.device,
        {
          maxlength: SERVER_DEFAULT,
          tlength: playback.queueFrames * this.frameBytes,
          prebuf: 0,
          minreq: playback.periodFrames * this.frameBytes,
          fragsize: SERVER_DEFAULT,
        },
        // A relative volume leaves the sink's own alone where volumes are flat.
        DONT_MOVE | NO_REMIX_CHANNELS | EARLY_REQUESTS | START_UNMUTED | RELATIVE_VOLUME,
        rawVolume(playback.channels.map(() => 1)),
        null,
      ),
    );
  }

  writableFrames(): number {
    const bytes = this.stream ? this.pa.pa_stream_writable_size(this.stream) : 0;
    return Math.max(0, Math.floor(bytes / this.frameBytes));
  }

  /** Seeks first: forward leaves silence, and back writes over what is queued. */
  write(samples: Float32Array, frames: number, seekFrames = 0): void {
    if (!this.stream) return;
    const { frameBytes } = this;
    const offset = seekFrames * frameBytes;
    this.pa.pa_stream_write(this.stream, samples, frames * frameBytes, null, offset, SEEK_RELATIVE);
  }

  requestTiming(): void {
    if (!this.stream || this.timingPending) return;
    const operation = this.pa.pa_stream_update_timing_info(this.stream, ...this.onTiming);
    if (!operation) return;
    this.timingPending = true;
    this.pa.pa_operation_unref(operation);
  }

  private readTiming(): void {
    const pointer = this.stream && this.pa.pa_stream_get_timing_info(this.stream);
    if (!pointer) return;
    const info: RawTimingInfo = koffi.decode(pointer, TimingInfo);
    if (info.readIndexCorrupt) return;
    // The server stamps a reading with the wall clock, which can jump. Only its age is kept.
    const { wallTime } = this;
    this.pa.pa_gettimeofday(wallTime);
    const ageUs =
      (wallTime.seconds - info.timestamp.seconds) * 1e6 + wallTime.micros - info.timestamp.micros;
    if (ageUs >= 0) this.playback.onTiming?.(info.readIndex / this.frameBytes, info.sinkUs - ageUs);
  }
}
