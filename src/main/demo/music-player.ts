import { PlaybackStream } from "../../native/pulse/playback-stream";
import type { SoundServer } from "../outputs/sound-server";
import { composeLoop } from "./music";

const SAMPLE_RATE = 48_000;

/** Plays the demo's music to a sink, as any app would. */
export class MusicPlayer {
  private readonly loop = composeLoop(SAMPLE_RATE);
  private position = 0;
  private playing: { sink: string; stream: PlaybackStream } | null = null;

  constructor(private readonly server: SoundServer) {}

  /** Null stops the music. */
  playTo(sink: string | null): void {
    if (sink === (this.playing?.sink ?? null)) return;
    this.playing?.stream.close();
    this.playing = null;
    if (sink === null) return;
    const stream = new PlaybackStream(this.server.pulse, {
      device: sink,
      title: "Demo music",
      sampleRate: SAMPLE_RATE,
      channels: ["front-left", "front-right"],
      // Deep, since the main thread may be busy with the window.
      queueFrames: 3 * SAMPLE_RATE,
      periodFrames: SAMPLE_RATE / 50,
      onWritable: () => this.fill(stream),
      onLost: () => (this.playing = null),
    });
    this.playing = { sink, stream };
  }

  private fill(stream: PlaybackStream): void {
    for (let left = stream.writableFrames(); left > 0;) {
      const samples = this.loop.subarray(this.position, this.position + 2 * left);
      stream.write(samples, samples.length / 2);
      this.position = (this.position + samples.length) % this.loop.length;
      left -= samples.length / 2;
    }
  }
}
