// Seeded. FUZZ_RUNS sets the number of cases for each property.

import fc from "fast-check";
import { expect, it } from "vitest";
import { nowUs } from "../../base/clock";
import { createCredentials, encodeToken } from "../../sendspin/crypto/credentials";
import { Reassembler } from "../../sendspin/wire/fragments";
import { imageTypeOf } from "../../sendspin/wire/image";
import type { Link, LinkListener } from "../../sendspin/wire/link";
import { MAX_JSON_DEPTH, parseJson } from "../../sendspin/wire/messages";
import { ProtocolError } from "../../sendspin/wire/protocol-error";
import { Bridge } from "./bridge";
import { ClockSync } from "./clock/clock-sync";
import { Fallback } from "./older/fallback";
import { announce, pngHeader } from "./roles/artwork-messages.test-support";
import { bytes, damaged, NO_TIMEOUT, OPTIONS } from "./testing/arbitraries";
import { PCM } from "./testing/scripted-server";
import { ServerKeys } from "./testing/server-keys";
import { Gate } from "./trust/gate";

const KEY = Buffer.alloc(32, 9).toString("base64url");
const ROLES = ["player@v1", "controller@v1", "metadata@v1", "artwork@v1"];
const BY_CODE = { method: "dynamic_pairing_code", format: "digits" };

const VALID: [string, object][] = [
  ["server/activate", { activities: ["playback"], active_roles: ROLES }],
  ["server/activate", { activities: ["pairing"], pairing: BY_CODE }],
  ["server/hello", { name: "Fuzz" }],
  ["server/time", { client_transmitted: 1, server_received: 2, server_transmitted: 3 }],
  ["server/command", { player: { command: "volume", volume: 5 } }],
  ["server/command", { player: { command: "set_static_delay", static_delay_ms: 5 } }],
  ["server/state", { controller: { supported_commands: ["play"], repeat: "one", shuffle: true } }],
  ["server/state", { metadata: { timestamp: 1, title: "a", progress: { track_progress: 1 } } }],
  ["server/state", { metadata: { timestamp: 1, title: "a", year: 1 } }],
  ["group/update", { playback_state: "playing", group_id: "a", group_name: "b" }],
  ["stream/start", { player: PCM, artwork: { channels: [] } }],
  ["stream/clear", { from_timestamp: 1, roles: ["player"] }],
  ["stream/end", { roles: ["artwork"] }],
  ["server/pair-init", { nonce_A: KEY }],
  ["server/pair-auth", { pake_msg_1: KEY }],
  ["server/pair-confirm", { server_kc: "A".repeat(86) }],
  ["pair/abort", { reason: "user_cancelled" }],
  ["noise/handshake", { data: KEY }],
  ["server/unpair", {}],
];

const json = fc
  .oneof(...VALID.map(([type, payload]) => damaged({ type, payload })))
  .map((message) => JSON.stringify(message));
const binary = fc.oneof(
  fc.nat(40).map((size) => announce(0, size)),
  ...[[], [0], [1, 2], [1, 1], [4], [8], [8, 0]].map((start) => bytes(Buffer.from(start))),
);

/** A room with an active server on a link in memory. Returns the lines that the room logged. */
function converse(encrypted: boolean, messages: (string | Buffer)[]): string[] {
  const log: string[] = [];
  const gate = new Gate(() => {});
  gate.configure({ ...gate.config, mode: "anyone", offerCode: true });
  const fallback = new Fallback(() => gate.config);
  const config = {
    roomId: "den",
    name: "Den",
    model: "Card",
    outputFormat: { sampleRate: 48000, bitDepth: 16, channels: 2 } as const,
    volume: 25,
    muted: false,
    delayMs: 0,
    fixedVolume: false,
    credentials: createCredentials(),
  };
  const bridge = new Bridge(config, {
    softwareVersion: "1",
    input: { start() {}, push() {}, clear() {}, end() {} },
    output: null,
    clockSync: new ClockSync(),
    gate,
    fallback,
    emit() {},
    log: (line) => log.push(line),
    onClosing() {},
  });

  const sent: Buffer[] = [];
  let listener: LinkListener | null = null;
  const link: Link = {
    peer: { address: "fuzz.test:8927", typed: true },
    unsentBytes: 0,
    listen: (given) => (listener = given),
    send: (data) => sent.push(Buffer.from(data)),
    close: async () => void (listener = null),
  };
  const deliver = (data: string | Buffer) =>
    listener?.onMessage(Buffer.from(data), typeof data !== "string", nowUs());
  const text = (type: string, payload: object) => JSON.stringify({ type, payload });

  if (!encrypted) fallback.noteOlder(link.peer);
  bridge.accept(link);
  const keys = new ServerKeys();
  if (encrypted) {
    const init = text("server/init", { server_id: keys.id, version: 1 });
    deliver(init);
    const prologue = Buffer.concat([...sent, Buffer.from(init)]);
    deliver(text("noise/handshake", keys.start(bridge.keyring.identity.publicKey, prologue)));
    keys.finish((parseJson(sent.at(-1) ?? Buffer.of()) as { payload: object }).payload);
  }
  const say = (data: string | Buffer) => {
    const plaintext = typeof data === "string" ? Buffer.from(`\0${data}`) : data;
    deliver(keys.session?.outgoing.encrypt(plaintext) ?? data);
  };
  say(text("server/hello", { server_id: "a", name: "Fuzz", active_roles: ROLES }));
  say(text("server/activate", { activities: [], active_roles: ROLES }));
  say(text("stream/start", { player: PCM, artwork: {} }));
  expect(log).toEqual([]);
  messages.forEach(say);
  bridge.close();
  return log;
}

it.each([
  ["encrypted", true],
  ["cleartext", false],
])(
  "meets any %s conversation with obedience or a reason, never a fault of its own",
  (_kind, encrypted) => {
    const messages = fc.array(fc.oneof({ weight: 4, arbitrary: json }, binary), { maxLength: 12 });
    fc.assert(
      fc.property(messages, (list) => {
        expect(converse(encrypted, list).join()).not.toContain("could not be handled");
      }),
      OPTIONS,
    );
  },
  NO_TIMEOUT,
);

it(
  "never makes more of fragments than it was given",
  () => {
    const fragment = fc.nat(4).chain((flags) => bytes(Buffer.of(1, flags)));
    fc.assert(
      fc.property(fc.array(fc.oneof({ weight: 9, arbitrary: fragment }, binary)), (list) => {
        const reassembler = new Reassembler();
        let surplus = 0;
        try {
          for (const data of list) surplus += (reassembler.add(data)?.length ?? 0) - data.length;
        } catch (error) {
          expect(error).toBeInstanceOf(ProtocolError);
        }
        expect(surplus).toBeLessThanOrEqual(0);
      }),
      OPTIONS,
    );
  },
  NO_TIMEOUT,
);

it(
  "measures the depth of JSON whatever its strings hold",
  () => {
    const text = fc.string({ unit: fc.constantFrom('"', "\\", "[", "]", "{", "}", "é") });
    fc.assert(
      fc.property(text, fc.nat(2 * MAX_JSON_DEPTH), (string, depth) => {
        let value: unknown = string;
        for (let level = 0; level < depth; level++) {
          value = level % 2 ? [string, value] : { [string]: value };
        }
        const parse = () => parseJson(Buffer.from(JSON.stringify(value)));
        if (depth > MAX_JSON_DEPTH) expect(parse).toThrow("nested too deeply");
        else expect(parse()).toEqual(value);
      }),
      OPTIONS,
    );
  },
  NO_TIMEOUT,
);

it(
  "reads the header of any image without going past its end",
  () => {
    const starts = ["ffd8ff", "ffd8ffc0", "ffd8ffe00002ff"].map((hex) => Buffer.from(hex, "hex"));
    fc.assert(
      fc.property(fc.oneof(...[...starts, pngHeader(1).subarray(0, 16)].map(bytes)), (image) => {
        expect([null, image[0] === 0xff ? "image/jpeg" : "image/png"]).toContain(
          imageTypeOf(image),
        );
      }),
      OPTIONS,
    );
  },
  NO_TIMEOUT,
);

it(
  "writes any token so that the specification's decoding gives it back",
  () => {
    fc.assert(
      fc.property(fc.uint8Array({ minLength: 64, maxLength: 64 }), (payload) => {
        const token = encodeToken(payload);
        expect(token).toMatch(/^SP:0[A-Z3-79]{103}$/);
        const number = Array.from(token.slice(4).replaceAll("9", "2")).reduce(
          (sum, digit) => sum * 32n + BigInt("ABCDEFGHIJKLMNOPQRSTUVWXYZ234567".indexOf(digit)),
          0n,
        );
        expect(number).toBe(BigInt(`0x${Buffer.from(payload).toString("hex")}`) << 3n);
      }),
      OPTIONS,
    );
  },
  NO_TIMEOUT,
);
