import { onTestFinished } from "vitest";
import { nowUs } from "../../../base/clock";
import { createSecret } from "../../../sendspin/crypto/credentials";
import { Broadcasts } from "../../broadcast/broadcasts";
import type {
  ListeningStatus,
  SpeakerConfig,
  SpeakerEvent,
  SpeakerStatus,
} from "../../contract/speakers";
import { kernels } from "../../mix/testing/kernels";
import type { LiveInput } from "../../sources/live-input";
import { LOCAL_CLOCK, Timeline } from "../../sources/timeline";
import { Server } from "../server";

/** Half a minute of 1 kHz at half of full scale, as if it had all been recorded. */
export function toneInput(id = "house"): LiveInput {
  const tone = Float32Array.from(
    { length: 30 * 48_000 },
    (_, at) => Math.sin((at * Math.PI) / 24) / 2,
  );
  const timeline = new Timeline();
  timeline.append(Math.round(nowUs() / 1000) * 1000 - 1e6, 48_000, { left: tone, right: tone });
  const input = {
    config: { id, name: "House", track: { title: "Song", artist: "App" } },
    activity: { presence: "lasting" },
    takesSpeakers: true,
    sounds: { all: [{ id: 1, feed: { clock: LOCAL_CLOCK, timeline, live: false } }] },
    latencyOf: () => 300,
  };
  return input as unknown as LiveInput;
}

/** The built-in server under a stand-in for playback and the core. Closed with the test. */
export class TestServer {
  readonly log: string[] = [];
  readonly events: SpeakerEvent[] = [];
  readonly configs = new Map<string, SpeakerConfig>();
  readonly statuses = new Map<string, SpeakerStatus>();
  listening: ListeningStatus | undefined;
  ownClientIds: string[] = [];
  private inputs: LiveInput[] = [];
  private port: number | null = null;
  private isClosed = false;
  private readonly privateKey = createSecret();
  private readonly broadcasts = new Broadcasts(kernels, (error) => this.log.push(String(error)));
  readonly server = new Server({
    broadcasts: this.broadcasts,
    isOwnClient: (clientId) => this.ownClientIds.includes(clientId),
    onChange: () => queueMicrotask(() => this.arrange()),
    emit: (event) => this.apply(event),
    log: (message) => this.log.push(message),
  });
  readonly ask = this.server.questions;

  constructor() {
    onTestFinished(async () => {
      this.isClosed = true;
      await this.server.close();
      this.arrange();
    });
  }

  add(id: string, url: string | null, fields: Partial<SpeakerConfig> = {}): void {
    const usual = {
      identity: null,
      psk: null,
      volume: 40,
      ownVolume: 40,
      muted: false,
      turn: 0,
      gain: 1,
      announcement: null,
      eq: null,
      probe: null,
    };
    this.configs.set(id, { id, url, ...usual, delayMs: 0, bufferMs: 250, ...fields });
    this.configure();
  }

  change(id: string, fields: Partial<SpeakerConfig>): void {
    const config = this.configs.get(id);
    if (config) this.configs.set(id, { ...config, ...fields });
    this.configure();
  }

  /** Gives the URL to dial. */
  async listen(port: number | null = 0): Promise<string> {
    this.port = port;
    this.configure();
    return `ws://127.0.0.1:${(await this.ask.listening(null)).port}/sendspin`;
  }

  /** All speakers are in the one group. */
  play(input: LiveInput | null = toneInput()): void {
    this.inputs = input ? [input] : [];
    this.arrange();
  }

  activityOf = (id: string): string | undefined => this.statuses.get(id)?.activity;

  private configure(): void {
    if (this.isClosed) return;
    const { privateKey, port } = this;
    this.server.configure({ privateKey, port, name: "Test", speakers: [...this.configs.values()] });
    this.arrange();
  }

  private arrange(): void {
    const speakers = [...this.server.speakers.values()];
    for (const { feeder } of speakers) feeder.followBuffer();
    for (const speaker of speakers)
      speaker.arrange({ inputs: this.inputs, announcement: undefined });
    this.broadcasts.arrange(speakers.flatMap(({ feeder }) => feeder.stream ?? []));
  }

  private apply(event: SpeakerEvent): void {
    this.events.push(event);
    if (event.type === "listening") this.listening = event.status;
    if (event.type === "speaker-status") this.statuses.set(event.speakerId, event.status);
    if (event.type === "speaker-turned") {
      setImmediate(() => this.change(event.speakerId, { ...event.loudness, turn: event.turn }));
    }
  }
}
