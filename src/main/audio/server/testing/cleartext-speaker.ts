import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";
import { WebSocket, WebSocketServer, type ClientOptions } from "ws";
import { nowUs } from "../../../base/clock";
import { parseMessage, type Message } from "../../../sendspin/wire/messages";

export const PCM_16 = { codec: "pcm", sample_rate: 48000, channels: 2, bit_depth: 16 };

interface Options {
  id: string;
  formats: object[];
  commands: string[];
  capacity: number;
  state: Record<string, unknown>;
}

/** A speaker from before encryption, which keeps all that it is sent and obeys commands. */
export class CleartextSpeaker {
  readonly messages: Message[] = [];
  readonly chunks: { localUs: number; arrivalUs: number; payload: Buffer }[] = [];
  /** The `connection_reason` of each connection so far. */
  readonly reasons: unknown[] = [];
  /** Another server has it, so it turns away one that does not declare playback. */
  isHeld = false;
  socket: WebSocket | undefined;
  readonly options: Options;

  constructor(options: Partial<Options> = {}) {
    const state = { volume: 60, muted: false, min_buffer_ms: 250, ...options.state };
    this.options = {
      id: "old",
      formats: [PCM_16],
      commands: ["volume", "mute"],
      capacity: 1e6,
      ...options,
      state,
    };
    onTestFinished(() => this.socket?.terminate());
  }

  get isConnected(): boolean {
    return this.socket?.readyState === WebSocket.OPEN;
  }

  /** The left channel of all that it has got, if that is 16-bit stereo PCM. */
  get samples(): Float32Array {
    const bytes = Buffer.concat(this.chunks.map(({ payload }) => payload));
    return Float32Array.from(
      { length: bytes.length / 4 },
      (_, at) => bytes.readInt16LE(4 * at) / 2 ** 15,
    );
  }

  payloadsOf(type: string): Message["payload"][] {
    return this.messages.filter((message) => message.type === type).map(({ payload }) => payload);
  }

  /** Gives its URL. */
  async listen(): Promise<string> {
    const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
    onTestFinished(() => server.close());
    server.on("connection", (socket) => this.greet(socket));
    await once(server, "listening");
    return `ws://127.0.0.1:${(server.address() as AddressInfo).port}/sendspin`;
  }

  async dial(url: string, options?: ClientOptions): Promise<void> {
    const socket = new WebSocket(url, options);
    await once(socket, "open");
    this.greet(socket);
  }

  send(type: string, payload: object): void {
    this.socket?.send(JSON.stringify({ type, payload }));
  }

  report(player: Record<string, unknown>): void {
    Object.assign(this.options.state, player);
    this.send("client/state", { player });
  }

  private greet(socket: WebSocket): void {
    const { id, formats, commands, capacity } = this.options;
    this.socket = socket;
    socket.on("error", () => {});
    socket.on("message", (data: Buffer, isBinary) =>
      isBinary ? this.takeChunk(data) : this.take(parseMessage(data)),
    );
    this.send("client/hello", {
      client_id: id,
      name: "Old speaker",
      version: 1,
      supported_roles: ["player@v1", "metadata@v1"],
      "player@v1_support": {
        supported_formats: formats,
        buffer_capacity: capacity,
        supported_commands: commands,
      },
    });
  }

  private takeChunk(data: Buffer): void {
    this.chunks.push({
      localUs: Number(data.readBigInt64BE(1)),
      arrivalUs: nowUs(),
      payload: data.subarray(9),
    });
  }

  private take(message: Message): void {
    const { type, payload } = message;
    this.messages.push(message);
    if (type === "server/hello") {
      this.reasons.push(payload.connection_reason);
      this.report({ state: "synchronized", ...this.options.state });
      if (payload.connection_reason === "playback") this.isHeld = false;
      if (this.isHeld) this.send("client/goodbye", { reason: "another_server" });
    }
    if (type !== "server/command") return;
    const { volume, mute } = payload.player as { volume?: number; mute?: boolean };
    this.report(volume === undefined ? { muted: mute } : { volume });
  }
}
