// The dialect of speakers from before Sendspin 1.0, made to look like that.

import * as z from "zod";
import { isObject } from "../../../shared/objects";
import { AUDIO_ID, chunkOf } from "../../sendspin/wire/chunks";
import type { Link } from "../../sendspin/wire/link";
import {
  METADATA_ROLE,
  parseMessage,
  PLAYER_ROLE,
  reader,
  type Message,
} from "../../sendspin/wire/messages";
import type { Channel, ChannelListener, Self } from "./channel";

type Payload = Message["payload"];

/** What the reference server assumes of a speaker that does not say. */
const UNSAID_MS = { buffer: 1000, lead: 250 };
const PLAYER_FIELDS = ["volume", "muted", "required_lead_time_ms", "min_buffer_ms"];

const readHello = reader(
  "client/hello",
  z.object({
    client_id: z.string().min(1).max(256),
    supported_roles: z.array(z.string()),
    "player@v1_support": z.object({ supported_commands: z.array(z.string()).nullish() }).nullish(),
  }),
);

export class CleartextChannel implements Channel {
  readonly clientId: string;
  /** They are said once, so it has them all from the start. That alone brings it no sound. */
  private readonly roles: string[];
  private isGreeted = false;
  private available = true;
  /** A state here holds only what has changed. */
  private readonly player: Payload;

  constructor(
    private readonly link: Link,
    private readonly self: Self,
    payload: Payload,
    private readonly listener: ChannelListener,
  ) {
    const hello = readHello(payload);
    this.clientId = hello.client_id;
    this.roles = [PLAYER_ROLE, METADATA_ROLE].filter((role) =>
      hello.supported_roles.includes(role),
    );
    this.player = {
      output_delay_ms: 0,
      min_buffer_ms: UNSAID_MS.buffer,
      required_lead_time_ms: UNSAID_MS.lead,
      supported_commands: hello["player@v1_support"]?.supported_commands ?? [],
    };
  }

  send(type: string, payload: object): void {
    const { activities, metadata } = payload as Payload;
    if (type === "server/activate")
      return this.greet(Array.isArray(activities) && activities.includes("playback"));
    // A field that is left out would stay as it was.
    const cleared = isObject(metadata) && { metadata: { title: null, artist: null, ...metadata } };
    this.link.send(JSON.stringify({ type, payload: cleared || payload }));
  }

  sendAudio(localUs: number, payload: Uint8Array): void {
    this.link.send(chunkOf(AUDIO_ID, localUs, payload));
  }

  receive(data: Buffer, isBinary: boolean): void {
    if (isBinary) return;
    const { type, payload } = parseMessage(data);
    this.listener.onMessage({
      type,
      payload: type === "client/state" ? this.merge(payload) : payload,
    });
  }

  private greet(isPlayback: boolean): void {
    if (this.isGreeted) return;
    this.isGreeted = true;
    this.send("server/hello", {
      server_id: this.self.keys.publicKey.toString("base64url"),
      name: this.self.name,
      version: 1,
      active_roles: this.roles,
      connection_reason: isPlayback ? "playback" : "discovery",
    });
  }

  private merge(delta: Payload): Payload {
    const player = isObject(delta.player) ? delta.player : {};
    const state = delta.state ?? player.state;
    if (state) this.available = state !== "external_source";
    for (const field of PLAYER_FIELDS) this.player[field] = player[field] ?? this.player[field];
    this.player.output_delay_ms = player.static_delay_ms ?? this.player.output_delay_ms;
    return { available: this.available, player: this.player };
  }
}
