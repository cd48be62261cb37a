import koffi from "koffi";
import { addHandler } from "./callbacks";
import type { PulseConnection } from "./connection";
import { later } from "./event-loop";
import { rawVolume, type Done } from "./library";
import { EARLY_REQUESTS, PulseStream, SERVER_DEFAULT, type StreamOptions } from "./stream";
import { StreamWrites } from "./stream-writes";
import type { Pointer } from "./structs";
import { timeStructs, wallTime, type RawTimingInfo } from "./time-structs";

const START_UNMUTED = 0x10000;
const RELATIVE_VOLUME = 0x40000;
/** Where `tlength` is in a `pa_buffer_attr`. */
const TARGET_LENGTH_AT = 4;

export interface PlaybackOptions extends StreamOptions {
  /** How much may be queued. */
  queueFrames: number;
  /** The server asks for data only while it has less than this. By default, the whole queue. */
  wakeFrames?: number;
  /** How much it asks for at a time, which is also the latency asked of the sink. */
  periodFrames: number;
  /** The position moves in steps, and the server asks for data right after one. */
  quantized?: boolean;
  onWritable(): void;
  /** The server has found too little queued, and has played silence. */
  onUnderrun?(): void;
  /** Answers `requestTiming`: `frame` is heard `inUs` from now. */
  onTiming?(frame: number, inUs: number): void;
}

/**
 * A stream that never waits for data: once started, its frames are a clock.
 *
 * A server sends a request for each period played, however much it holds, since it counts writes
 * against its requests. An absolute seek is not counted. So what goes beyond its requests is first
 * covered by such a seek, and the server keeps quiet until that has been played.
 */
export class PlaybackStream extends PulseStream {
  private readonly onTiming: Done;
  private readonly silentFrame: Float32Array;
  private readonly writes: StreamWrites;
  private timingPending = false;
  private writeFrame = 0;
  /** The server has read at least this far. */
  private readFrame = 0;
  /** All frames ever covered by a seek, and how many of them the server is known to have seen. */
  private readonly covered = { sent: 0, atTimingRequest: 0, seen: 0 };
  /** When the last request came, and the position that it implies. */
  private readonly request = { frame: -1, atMs: 0 };

  constructor(
    connection: PulseConnection,
    private readonly playback: PlaybackOptions,
  ) {
    super(connection, playback);
    this.silentFrame = new Float32Array(playback.channels.length);
    this.writes = new StreamWrites(this.stream as Pointer, playback.channels.length);
    const writable = (): void => {
      if (this.stream) playback.onWritable();
    };
    const timed = (): void => this.whileOpen((stream) => this.readTiming(stream));
    const onRequest = addHandler("request", (bytes) => {
      this.whileOpen((stream) => this.takeRequest(stream, bytes));
      later(writable);
    });
    const onUnderflow = addHandler("notify", () => later(() => playback.onUnderrun?.()));
    this.onTiming = this.own(
      addHandler("result", (success) => {
        this.timingPending = false;
        this.covered.seen = this.covered.atTimingRequest;
        if (success) later(timed);
      }),
    );
    this.connect((stream) => {
      this.pa.pa_stream_set_write_callback(stream, ...this.own(onRequest));
      this.pa.pa_stream_set_underflow_callback(stream, ...this.own(onUnderflow));
      this.pa.pa_stream_connect_playback(
        stream,
        playback.device,
        {
          maxlength: SERVER_DEFAULT,
          tlength: (playback.wakeFrames ?? playback.queueFrames) * this.frameBytes,
          prebuf: 0,
          minreq: playback.periodFrames * this.frameBytes,
          fragsize: SERVER_DEFAULT,
        },
        // A relative volume leaves the sink's own alone where volumes are flat.
        this.routeFlags | EARLY_REQUESTS | START_UNMUTED | RELATIVE_VOLUME,
        rawVolume(playback.channels.map(() => 1)),
        null,
      );
    });
  }

  /** As of the last request or reading. */
  writableFrames(): number {
    return Math.max(0, this.playback.queueFrames - this.writeFrame + this.readFrame);
  }

  /** Seeks first. Back writes over what is queued. Forward is for what has been played. */
  write(samples: Float32Array, frames: number, seekFrames = 0): void {
    const from = this.writeFrame + seekFrames;
    this.writeFrame = from + frames;
    this.whileOpen((stream) => {
      const { writes } = this;
      // An absolute seek back also undoes the cover described above, so the server asks for data again.
      if (seekFrames < 0) return writes.at(from, samples, frames);
      const requested = Math.floor(this.pa.pa_stream_writable_size(stream) / this.frameBytes);
      const beyond = seekFrames > 0 ? 0 : frames - requested;
      if (beyond <= 1) return writes.after(seekFrames, samples, frames);
      // A seek reaches the server only with a write.
      writes.at(from + beyond - 1, this.silentFrame, 1);
      writes.after(-beyond, samples, frames);
      this.covered.sent += beyond - 1;
    });
  }

  /** Relative seeks there and back cancel out in the server's count of what it has asked for. */
  overwrite(
    samples: Float32Array,
    frames: number,
    backFrames: number,
    lastFrame: Float32Array,
  ): void {
    this.whileOpen(() => {
      this.writes.after(-backFrames, samples, frames);
      // A seek reaches the server only with a write.
      if (frames < backFrames) this.writes.after(backFrames - frames - 1, lastFrame, 1);
    });
  }

  /** Nothing comes of it until the server has confirmed the stream. */
  requestTiming(): void {
    if (this.timingPending || !this.isConfirmed) return;
    this.whileOpen((stream) => {
      this.pa.pa_operation_unref(this.pa.pa_stream_update_timing_info(stream, ...this.onTiming));
      this.timingPending = true;
      this.covered.atTimingRequest = this.covered.sent;
    });
  }

  private takeRequest(stream: Pointer, bytes: number): void {
    const { request, covered, frameBytes } = this;
    request.atMs = performance.now();
    const attributes = this.pa.pa_stream_get_buffer_attr(stream);
    const targetFrames = Math.ceil(
      koffi.decode(attributes, TARGET_LENGTH_AT, "uint32") / frameBytes,
    );
    request.frame = this.writeFrame - targetFrames + Math.floor(bytes / frameBytes);
    // The request may have crossed a seek on its way.
    this.readFrame = Math.max(this.readFrame, request.frame - (covered.sent - covered.seen));
  }

  private readTiming(stream: Pointer): void {
    const pointer = this.pa.pa_stream_get_timing_info(stream);
    const info: RawTimingInfo = koffi.decode(pointer, timeStructs().TimingInfo);
    if (info.readIndexCorrupt) return;
    const frame = info.readIndex / this.frameBytes;
    this.readFrame = Math.max(this.readFrame, Math.floor(frame));
    // The request saw the same step a round trip sooner.
    const wasSeen = this.playback.quantized && frame === this.request.frame;
    const ageUs = wasSeen ? (performance.now() - this.request.atMs) * 1000 : this.ageOf(info);
    if (ageUs >= 0) this.playback.onTiming?.(frame, info.sinkUs - ageUs);
  }

  /** The server stamps a reading with the wall clock, which can jump. Only its age is kept. */
  private ageOf({ timestamp }: RawTimingInfo): number {
    const now = wallTime();
    return (now.seconds - timestamp.seconds) * 1e6 + now.micros - timestamp.micros;
  }
}
