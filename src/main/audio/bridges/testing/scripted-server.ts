import { once } from "node:events";
import { expect, onTestFinished } from "vitest";
import { WebSocket, type ClientOptions } from "ws";
import { nowUs } from "../../../base/clock";
import { SENTINEL, type Psk } from "../../../sendspin/crypto/psk";
import { parseMessage, type Message } from "../../../sendspin/wire/messages";
import { createIdentity, ServerKeys } from "./server-keys";

export { createIdentity };

export const PCM = { codec: "pcm", sample_rate: 48000, channels: 2, bit_depth: 16 };

export function audioChunk(serverUs: number, payload: Uint8Array): Buffer {
  const header = Buffer.alloc(13);
  header[0] = 4;
  header.writeBigInt64BE(BigInt(serverUs), 1);
  return Buffer.concat([header, payload]);
}

/** A server that says what a test tells it to, however wrong, and answers only clock probes. */
export class ScriptedServer {
  /** What the room has sent that `next` has not yet taken, without clock probes. */
  readonly inbox: Message[] = [];
  readonly webSocket: WebSocket;
  /** Settles when the connection has closed. */
  readonly closed: Promise<void>;
  answersProbes = true;
  probes = 0;
  private clientInit: Buffer = Buffer.alloc(0);
  private clientKey = Buffer.alloc(0);
  private readonly keys: ServerKeys;

  constructor(url: string, identity = createIdentity(), options: ClientOptions = {}) {
    this.keys = new ServerKeys(identity);
    this.webSocket = new WebSocket(url, options);
    this.webSocket.on("message", (data: Buffer) => this.receive(data));
    this.closed = once(this.webSocket, "close").then(() => undefined);
    onTestFinished(() => this.webSocket.terminate());
  }

  get id(): string {
    return this.keys.id;
  }

  /** Takes the oldest message of the inbox, which must be of this type. */
  async next(type: string): Promise<Message["payload"]> {
    await expect.poll(() => this.inbox.length, { interval: 2, timeout: 15_000 }).toBeGreaterThan(0);
    const message = this.inbox.shift();
    expect(message?.type).toBe(type);
    return message?.payload ?? {};
  }

  /** Runs the handshake and the hellos, naming one PSK and expecting the room to use another. */
  async greet(named = SENTINEL, used = named, name = "Scripted"): Promise<Message["payload"]> {
    await this.open(named, used);
    await this.next("noise/handshake");
    this.send("server/hello", { name });
    return this.next("client/hello");
  }

  async open(named: Psk, used = named): Promise<void> {
    this.clientKey = Buffer.from(String((await this.next("client/init")).client_id), "base64url");
    const init = JSON.stringify({
      type: "server/init",
      payload: { server_id: this.id, version: 1 },
    });
    this.webSocket.send(init);
    this.startHandshake(named, used, Buffer.concat([this.clientInit, Buffer.from(init)]));
  }

  /** Greets, activates the player, and returns the room's first state. */
  async connect(activities: string[] = []): Promise<Message["payload"]> {
    await this.greet();
    this.send("server/activate", { activities, active_roles: ["player@v1", "controller@v1"] });
    return this.next("client/state");
  }

  rekey(psk: Psk): void {
    this.startHandshake(psk, psk, this.keys.session?.handshakeHash ?? Buffer.alloc(0));
  }

  send(type: string, payload: object): void {
    const json = JSON.stringify({ type, payload });
    if (this.keys.session) this.sendPlaintext(Buffer.from(`\0${json}`));
    else this.webSocket.send(json);
  }

  sendPlaintext(plaintext: Uint8Array): void {
    this.webSocket.send(this.keys.session?.outgoing.encrypt(plaintext) ?? plaintext);
  }

  /** Returns once the room has handled all that was sent before, and its answers are in. */
  async settle(): Promise<void> {
    this.webSocket.ping();
    await once(this.webSocket, "pong");
  }

  private startHandshake(named: Psk, used: Psk, prologue: Buffer): void {
    this.send("noise/handshake", this.keys.start(this.clientKey, prologue, named, used));
  }

  private receive(data: Buffer): void {
    const message = parseMessage(this.keys.session?.incoming.decrypt(data).subarray(1) ?? data);
    const { type, payload } = message;
    if (type === "client/init") this.clientInit = data;
    if (type === "noise/handshake") this.keys.finish(payload);
    if (type !== "client/time") return void this.inbox.push(message);
    this.probes++;
    if (this.keys.isShakingHands || !this.answersProbes) return;
    const serverUs = Math.round(nowUs());
    this.send("server/time", {
      ...payload,
      server_received: serverUs,
      server_transmitted: serverUs,
    });
  }
}
