import { onTestFinished } from "vitest";
import type { StreamFormat } from "../../../../shared/formats";
import type {
  BridgeConfig,
  BridgeEvent,
  BridgeStatus,
  CodePrompt,
  TrustConfig,
  Picture,
  Programme,
} from "../../../sendspin/contract";
import { createCredentials } from "../../../sendspin/crypto/credentials";
import { pathFor } from "../../../sendspin/wire/path";
import type { SourceClock, StreamInput } from "../../contract/stream";
import { Bridges } from "../bridges";

interface Chunk {
  sourceUs: number;
  payload: Uint8Array;
}

/** Keeps what playback would have been given. */
class RecordingInput implements StreamInput {
  /** Such as "start flac 48000 24", "clear" and "end". An `end` with no stream is left out. */
  readonly calls: string[] = [];
  readonly chunks: Chunk[] = [];
  clock: SourceClock | null = null;
  format: StreamFormat | null = null;

  start(format: StreamFormat, clock: SourceClock): void {
    this.calls.push(`start ${format.codec} ${format.sampleRate} ${format.bitDepth}`);
    this.format = format;
    this.clock = clock;
  }

  push(sourceUs: number, payload: Uint8Array): void {
    this.chunks.push({ sourceUs, payload });
  }

  clear(fromSourceUs?: number): void {
    this.calls.push(fromSourceUs === undefined ? "clear" : `clear from ${fromSourceUs}`);
  }

  end(): void {
    if (this.format) this.calls.push("end");
    this.format = null;
  }
}

export interface TestRoom {
  config: BridgeConfig;
  status: BridgeStatus | null;
  programme?: Programme;
  prompt?: CodePrompt | null;
  picture?: Picture | null;
  readonly input: RecordingInput;
}

/** Bridges under a stand-in for the core, which grants every request. Closed with the test. */
export class TestRooms {
  readonly log: string[] = [];
  /** What every source is fed from. `onChunk` is null until a server asks. */
  readonly output = {
    onChunk: null as ((localUs: number, payload: Uint8Array) => void) | null,
    start(_format: StreamFormat, onChunk: (localUs: number, payload: Uint8Array) => void): void {
      this.onChunk = onChunk;
    },
    stop(): void {
      this.onChunk = null;
    },
  };
  readonly bridges = new Bridges({
    softwareVersion: "1.2.3",
    inputFor: (roomId) => this.room(roomId).input,
    outputFor: () => this.output,
    emit: (event) => this.apply(event),
    log: (message) => this.log.push(message),
  });
  private readonly rooms = new Map<string, TestRoom>();

  readonly events: BridgeEvent[] = [];

  constructor() {
    this.trust({});
    onTestFinished(() => this.bridges.close());
  }

  /** Anyone may play, unless `fields` say otherwise. */
  trust(fields: Partial<TrustConfig>): void {
    this.bridges.setTrust({
      mode: "anyone",
      takesFirst: false,
      olderServers: false,
      offerCode: true,
      codeRounds: 0,
      servers: [],
      ...fields,
    });
  }

  /** The room's id is its first name. */
  add(name: string, fields: Partial<BridgeConfig> = {}): TestRoom {
    const config: BridgeConfig = {
      roomId: name,
      name,
      model: "Test card",
      outputFormat: { sampleRate: 48000, bitDepth: 16, channels: 2 },
      volume: 25,
      muted: false,
      delayMs: 0,
      fixedVolume: false,
      credentials: createCredentials(),
      ...fields,
    };
    const room = { config, status: null, input: new RecordingInput() };
    this.rooms.set(name, room);
    this.configure();
    return room;
  }

  change(roomId: string, fields: Partial<BridgeConfig>): void {
    const room = this.room(roomId);
    room.config = { ...room.config, ...fields };
    this.configure();
  }

  remove(roomId: string): void {
    this.rooms.delete(roomId);
    this.configure();
  }

  urlOf(roomId: string): string {
    return `ws://127.0.0.1:${this.bridges.port}${pathFor(roomId)}`;
  }

  private room(roomId: string): TestRoom {
    const room = this.rooms.get(roomId);
    if (!room) throw new Error(`There is no room ${roomId}`);
    return room;
  }

  private configure(): void {
    this.bridges.configure([...this.rooms.values()].map(({ config }) => config));
  }

  private apply(event: BridgeEvent): void {
    this.events.push(event);
    if (event.type === "call-without-room") return;
    const room = this.room(event.roomId);
    if (event.type === "bridge-status") room.status = event.status;
    else if (event.type === "server-request") this.change(event.roomId, event.request);
    else if (event.type === "programme") room.programme = event.programme;
    else if (event.type === "picture") room.picture = event.picture;
    else if (event.type === "code") room.prompt = event.prompt;
    else if (event.type === "credentials")
      room.config = { ...room.config, credentials: event.credentials };
  }
}
