import { addHandler } from "./callbacks";
import type { PulseConnection } from "./connection";
import { later } from "./event-loop";
import { EARLY_REQUESTS, PulseStream, SERVER_DEFAULT, type StreamOptions } from "./stream";
import type { Pointer } from "./structs";

const SEEK_RELATIVE = 0;

interface AppStreamOptions extends StreamOptions {
  queueFrames: number;
  periodFrames: number;
  /** At least one interleaved frame. */
  next(maxFrames: number): Float32Array;
}

/** Plays as other programs do: mixers can move it, and it has no clock. Never for a room. */
export class AppStream extends PulseStream {
  constructor(
    connection: PulseConnection,
    private readonly app: AppStreamOptions,
  ) {
    const movable = { "node.dont-fallback": "false", "node.dont-reconnect": "false" };
    super(connection, { ...app, properties: { ...movable, ...app.properties } });
    const fill = (): void => this.whileOpen((stream) => this.fill(stream));
    const onRequest = this.own(addHandler("request", () => later(fill)));
    const buffer = {
      maxlength: SERVER_DEFAULT,
      tlength: app.queueFrames * this.frameBytes,
      prebuf: SERVER_DEFAULT,
      minreq: app.periodFrames * this.frameBytes,
      fragsize: SERVER_DEFAULT,
    };
    this.connect((stream) => {
      this.pa.pa_stream_set_write_callback(stream, ...onRequest);
      this.pa.pa_stream_connect_playback(stream, app.device, buffer, EARLY_REQUESTS, null, null);
    });
  }

  private fill(stream: Pointer): void {
    const { pa, frameBytes } = this;
    for (let left = pa.pa_stream_writable_size(stream); left >= frameBytes;) {
      const samples = this.app.next(Math.floor(left / frameBytes));
      pa.pa_stream_write(stream, samples, samples.byteLength, null, 0, SEEK_RELATIVE);
      left -= samples.byteLength;
    }
  }
}
