// The cleartext dialect of Music Assistant 2.9 to 2.10.6, made to look like Sendspin 1.0.

import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { isObject } from "../../../../shared/objects";
import { nowUs } from "../../../base/clock";
import { CLEARTEXT_ID_PREFIX } from "../../../sendspin/contract";
import { AUDIO_HEADER_BYTES, AUDIO_ID, SHORT_HEADER_BYTES } from "../../../sendspin/wire/chunks";
import type { Link } from "../../../sendspin/wire/link";
import { ARTWORK_ROLE, parseMessage, reader, type Message } from "../../../sendspin/wire/messages";
import { ProtocolError } from "../../../sendspin/wire/protocol-error";
import type { Channel, ChannelListener } from "../channel";
import { helloPayload, type Hello } from "../hello";

type Payload = Message["payload"];

const METADATA_FIELDS = ["title", "artist", "album_artist", "album", "year", "track", "progress"];
const GOODBYES = new Map<unknown, string>([
  ["concurrent_attempt", "another_server"],
  ["unauthorized", "user_request"],
  ["pairing_required", "user_request"],
]);

const readHello = reader(
  "server/hello",
  z.object({
    server_id: z.string(),
    name: z.unknown().optional(),
    active_roles: z.array(z.string()),
    connection_reason: z.string().nullish(),
  }),
);

const readGroup = reader(
  "group/update",
  z.object({
    playback_state: z.string().nullish(),
    group_id: z.string().nullish(),
    group_name: z.unknown().optional(),
  }),
);

interface CleartextDeps {
  clientId: string;
  hello: Hello;
  hasSpokenEncrypted(serverId: string): boolean;
}

function oldHello({ clientId, hello }: CleartextDeps): object {
  const current = helloPayload(hello);
  return {
    client_id: clientId,
    version: 1,
    name: current.name,
    device_info: current.device_info,
    // Here artwork is asked for once, so each room of a group would be sent its own copy.
    supported_roles: current.supported_roles.filter((role) => role !== ARTWORK_ROLE),
    "player@v1_support": {
      ...current["player@v1_support"],
      supported_commands: hello.fixedVolume ? ["mute"] : ["volume", "mute"],
    },
  };
}

function oldState({ available, player }: Payload): object {
  const readiness = available ? { available, state: "synchronized" } : {};
  if (!isObject(player)) return readiness;
  const { output_delay_ms: delayMs, format: _, ...rest } = player;
  const old = { ...rest, static_delay_ms: delayMs, supported_commands: ["set_static_delay"] };
  return { ...readiness, player: old };
}

function newCommand({ player }: Payload): Payload {
  if (!isObject(player) || player.command !== "set_static_delay") return { player };
  return { player: { command: "set_output_delay", output_delay_ms: player.static_delay_ms } };
}

/** An update that leaves the commands out tells nothing that is used. */
function offeredController(controller: unknown): unknown {
  return isObject(controller) && controller.supported_commands ? controller : undefined;
}

export class CleartextChannel implements Channel {
  readonly serverId: string;
  readonly pskCategory = "sn";
  private requestedFormat: unknown;
  readonly handshakeHash = null;
  private greeted = false;
  /** An older server cannot be told that it may not play, so it is given no roles. */
  private mayPlay = false;
  private readonly group: Payload = { playback_state: "stopped", group_id: "", group_name: "" };
  private metadata: Payload = {};

  constructor(
    private readonly link: Link,
    private readonly deps: CleartextDeps,
    private readonly listener: ChannelListener,
  ) {
    this.serverId = CLEARTEXT_ID_PREFIX + link.peer.address;
    this.write("client/hello", oldHello(deps));
  }

  send(type: string, payload: object): number {
    const fields = payload as Payload;
    if (type === "client/state") {
      this.requestFormat(isObject(fields.player) ? fields.player.format : undefined);
      return this.write(type, oldState(fields));
    }
    if (type === "client/goodbye") {
      return this.write(type, { reason: GOODBYES.get(fields.reason) ?? fields.reason });
    }
    if (type !== "client/hello") return this.write(type, payload);
    this.mayPlay = isObject(fields.unpaired_access) && fields.unpaired_access.enabled === true;
    return nowUs();
  }

  /** In this dialect a preferred format is a message of its own. */
  private requestFormat(format: unknown): void {
    if (format === undefined || isDeepStrictEqual(format, this.requestedFormat)) return;
    this.requestedFormat = format;
    this.write("stream/request-format", { player: format });
  }

  receive(data: Buffer, isBinary: boolean, arrivalUs: number): void {
    if (isBinary) return this.receiveAudio(data, arrivalUs);
    const { type, payload } = parseMessage(data);
    const pass = (newType: string, newPayload: Payload): void =>
      this.listener.onMessage({ type: newType, payload: newPayload }, arrivalUs);
    const activate = (playing: boolean, roles?: string[]): void =>
      pass("server/activate", {
        activities: this.mayPlay && playing ? ["playback"] : [],
        active_roles: this.mayPlay ? roles : [],
      });

    if (type === "server/hello" && !this.greeted) {
      const hello = readHello(payload);
      if (this.deps.hasSpokenEncrypted(hello.server_id)) {
        throw new ProtocolError("has used encryption before, and may not go without");
      }
      this.greeted = true;
      this.listener.onKeys();
      pass(type, { name: hello.name });
      const roles = hello.active_roles.filter((role) => role !== ARTWORK_ROLE);
      activate(hello.connection_reason === "playback", roles);
    } else if (type === "group/update") {
      const { group } = this;
      const { playback_state: state, group_id: id, group_name: groupName } = readGroup(payload);
      if (state) group.playback_state = state === "playing" ? state : "stopped";
      group.group_id = id ?? group.group_id;
      group.group_name = groupName ?? group.group_name;
      pass(type, group);
      activate(group.playback_state === "playing");
    } else if (type === "server/state") {
      const metadata = payload.metadata === undefined ? undefined : this.merge(payload.metadata);
      pass(type, { controller: offeredController(payload.controller), metadata });
    } else if (type === "server/command") {
      pass(type, newCommand(payload));
    } else if (type === "server/time" || type.startsWith("stream/")) {
      pass(type, payload);
    }
  }

  /** The copy takes the place of decrypting: playback must not keep the socket's own buffers. */
  private receiveAudio(data: Buffer, arrivalUs: number): void {
    if (data[0] !== AUDIO_ID) return;
    if (data.length < SHORT_HEADER_BYTES) {
      throw new ProtocolError("sent an audio chunk shorter than its header");
    }
    const message = Buffer.alloc(data.length + AUDIO_HEADER_BYTES - SHORT_HEADER_BYTES);
    data.copy(message, 0, 0, SHORT_HEADER_BYTES);
    data.copy(message, AUDIO_HEADER_BYTES, SHORT_HEADER_BYTES);
    this.listener.onBinary(message, arrivalUs);
  }

  /** A field that is absent stays, and progress that stays keeps the time it was measured at. */
  private merge(delta: unknown): Payload | null {
    if (!isObject(delta)) {
      this.metadata = {};
      return null;
    }
    if ("progress" in delta || !this.metadata.progress) this.metadata.timestamp = delta.timestamp;
    for (const field of METADATA_FIELDS) if (field in delta) this.metadata[field] = delta[field];
    return this.metadata;
  }

  private write(type: string, payload: object): number {
    const json = JSON.stringify({ type, payload });
    const sentUs = nowUs();
    this.link.send(json);
    return sentUs;
  }
}
