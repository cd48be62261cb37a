import { AppStream } from "../../../native/pulse/app-stream";
import type { SoundServer } from "../../outputs/sound-server";
import { composeLoop } from "./music";

const SAMPLE_RATE = 48_000;

/** Plays the demo's music to a sink, as any app would. */
export class MusicPlayer {
  private readonly loop = composeLoop(SAMPLE_RATE);
  private position = 0;
  private playing: { sink: string; stream: AppStream } | null = null;

  constructor(private readonly server: SoundServer) {}

  /** Null stops the music. */
  playTo(sink: string | null): void {
    if (sink === (this.playing?.sink ?? null)) return;
    this.playing?.stream.close();
    this.playing = null;
    if (sink === null) return;
    const stream = new AppStream(this.server.pulse, {
      device: sink,
      title: "Demo music",
      properties: {
        "application.id": "app.roomtone.DemoPlayer",
        "application.name": "Music player",
        "application.icon_name": "multimedia-player",
      },
      sampleRate: SAMPLE_RATE,
      channels: ["front-left", "front-right"],
      // Deep, since the main thread may be busy with the window.
      queueFrames: 3 * SAMPLE_RATE,
      periodFrames: 1024,
      next: (maxFrames) => this.next(maxFrames),
      onLost: () => (this.playing = null),
    });
    this.playing = { sink, stream };
  }

  private next(maxFrames: number): Float32Array {
    const samples = this.loop.subarray(this.position, this.position + 2 * maxFrames);
    this.position = (this.position + samples.length) % this.loop.length;
    return samples;
  }
}
