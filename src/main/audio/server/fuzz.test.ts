// Seeded. FUZZ_RUNS sets the number of cases for each property.

import { randomBytes } from "node:crypto";
import fc from "fast-check";
import { expect, it } from "vitest";
import { nowUs } from "../../base/clock";
import { UserError } from "../../base/errors";
import { AES_SUITE } from "../../sendspin/crypto/cipher";
import { decodeToken, encodeToken } from "../../sendspin/crypto/credentials";
import { readHandshake, type Session } from "../../sendspin/crypto/noise";
import { SENTINEL } from "../../sendspin/crypto/psk";
import { keyPairOf } from "../../sendspin/crypto/x25519";
import { Browser, MAX_SERVICES, type Response } from "../../sendspin/discovery/browser";
import type { Link, LinkListener } from "../../sendspin/wire/link";
import { parseMessage } from "../../sendspin/wire/messages";
import { bytes, damaged, NO_TIMEOUT, OPTIONS } from "../bridges/testing/arbitraries";
import { Broadcasts } from "../broadcast/broadcasts";
import { kernels } from "../mix/testing/kernels";
import { Connection } from "./connection";
import { Speaker } from "./speaker";
import { PCM_16 } from "./testing/cleartext-speaker";
import { toneInput } from "./testing/test-server";

const KEY = Buffer.alloc(32, 9).toString("base64url");
const SELF = { keys: keyPairOf(randomBytes(32)), name: "Fuzz" };
const CLIENT = keyPairOf(randomBytes(32));
const CLIENT_ID = CLIENT.publicKey.toString("base64url");
const INPUT = toneInput();

const INIT = {
  type: "client/init",
  payload: { client_id: CLIENT_ID, version: 1, suite: AES_SUITE },
};
const HELLO = {
  type: "client/hello",
  payload: {
    client_id: "old",
    name: "Fuzz",
    device_info: { manufacturer: "a", product_name: "b" },
    supported_roles: ["player@v1", "metadata@v1"],
    "player@v1_support": {
      supported_formats: [PCM_16],
      buffer_capacity: 1e6,
      supported_commands: ["volume"],
    },
    supported_pair_methods: { pairing_psk: {}, dynamic_pairing_code: { formats: ["digits"] } },
    unpaired_access: { enabled: true },
  },
};
const PLAYER = {
  volume: 5,
  muted: false,
  output_delay_ms: 0,
  static_delay_ms: 3,
  required_lead_time_ms: 9,
  min_buffer_ms: 9,
  supported_commands: ["volume", "mute"],
  format: PCM_16,
};
const VALID: [string, object][] = [
  ["client/state", { available: true, player: PLAYER }],
  ["client/state", { available: false, state: "external_source" }],
  ["client/time", { client_transmitted: 1 }],
  ["client/leave", {}],
  ["client/goodbye", { reason: "restart" }],
  ["client/pair-pending", { pairing_index: 1, message: "Press" }],
  ["client/pair-init", { pairing_index: 1, commit_B: KEY }],
  ["client/pair-auth", { pake_msg_2: KEY }],
  ["client/pair-retry", {}],
  ["client/pair-confirm", { client_kc: "A".repeat(86), wrapped_nonce_B: "A".repeat(64) }],
  ["client/pair-finalize", { long_term_psk: KEY, wrapped_psk: "A".repeat(64) }],
  ["pair/abort", { reason: "user_cancelled" }],
  ["noise/handshake", { data: KEY }],
];

const text = (message: unknown) => damaged(message).map((value) => JSON.stringify(value));
const message = fc.oneof(
  { weight: 6, arbitrary: fc.oneof(...VALID.map(([type, payload]) => text({ type, payload }))) },
  fc.oneof(...[[], [0], [1, 2], [1, 1], [12]].map((start) => bytes(Buffer.from(start)))),
);

/** A speaker that has dialled, on a link in memory, while its group plays. Gives all that went wrong. */
function converse(
  kind: string,
  init: string,
  hello: string,
  messages: (string | Buffer)[],
): string {
  const log: string[] = [];
  const broadcasts = new Broadcasts(kernels, (error) =>
    log.push(`could not be handled: ${String(error)}`),
  );
  const config = {
    id: "s",
    url: null,
    identity: null,
    psk: null,
    volume: 5,
    ownVolume: 5,
    muted: false,
    turn: 0,
    gain: 1,
    announcement: null,
    delayMs: 0,
    bufferMs: 250,
  };
  const speaker = new Speaker(config, {
    self: () => SELF,
    broadcasts,
    holderOf: () => null,
    onChange() {},
    onClosing() {},
    emit() {},
    log: (line) => log.push(line),
  });
  const sent: Buffer[] = [];
  let listener: LinkListener | null = null;
  const link: Link = {
    peer: { address: "fuzz.test", typed: false },
    unsentBytes: 0,
    listen: (given) => (listener = given),
    send: (data) => sent.push(Buffer.from(data)),
    close: async () => void (listener = null),
  };
  const arrange = () => {
    speaker.feeder.followBuffer();
    speaker.arrange({ inputs: [INPUT], announcement: undefined });
    broadcasts.arrange(speaker.feeder.stream ? [speaker.feeder.stream] : []);
  };
  const deliver = (data: string | Buffer) =>
    listener?.onMessage(Buffer.from(data), typeof data !== "string", nowUs());
  const connection = new Connection(link, SELF, speaker);
  const onEnded = speaker.onEnded.bind(speaker);
  speaker.onEnded = (ended, ending) => (log.push(JSON.stringify(ending)), onEnded(ended, ending));
  speaker.adopt(connection);

  let session: Session | undefined;
  if (kind !== "cleartext") deliver(init);
  if (init === JSON.stringify(INIT) && sent[1]) {
    const first = Buffer.from(String(parseMessage(sent[1]).payload.data), "base64url");
    const prologue = Buffer.concat([Buffer.from(init), sent[0]!]);
    const answer = readHandshake(CLIENT, SELF.keys.publicKey, prologue, first).answer(SENTINEL.key);
    deliver(
      JSON.stringify({
        type: "noise/handshake",
        payload: { data: answer.message.toString("base64url") },
      }),
    );
    session = answer.session;
  }
  if (kind === "pairing") speaker.pair(null).catch(() => {});
  for (const data of [hello, ...messages]) {
    deliver(
      session?.outgoing.encrypt(typeof data === "string" ? Buffer.from(`\0${data}`) : data) ?? data,
    );
    arrange();
    if (kind === "pairing") speaker.enterCode("123456").catch(() => {});
  }
  if (
    messages.length === 0 &&
    hello === JSON.stringify(HELLO) &&
    (session || kind === "cleartext")
  ) {
    expect(connection.purpose).not.toBeNull();
  }
  speaker.close();
  broadcasts.arrange([]);
  return log.join();
}

it.each(["encrypted", "pairing", "cleartext"])(
  "meets any %s conversation with a speaker with obedience or a reason, never a fault of its own",
  (kind) => {
    const mostly = (value: object) =>
      fc.oneof({ weight: 4, arbitrary: fc.constant(JSON.stringify(value)) }, text(value));
    fc.assert(
      fc.property(
        mostly(INIT),
        mostly(HELLO),
        fc.array(message, { maxLength: 12 }),
        (init, hello, list) => {
          expect(converse(kind, init, hello, list)).not.toContain("could not be handled");
        },
      ),
      OPTIONS,
    );
  },
  NO_TIMEOUT,
);

it(
  "reads back any token as people paste it, and refuses any other text in words",
  () => {
    fc.assert(
      fc.property(
        fc.uint8Array({ minLength: 64, maxLength: 70 }),
        fc.string({ unit: "binary" }),
        (payload, junk) => {
          const token = encodeToken(payload);
          for (const typed of [
            token,
            ` ${token.toLowerCase()}\r\n`,
            token.slice(3),
            token.replace(/.{40}/, "$&\n"),
          ]) {
            const { clientId, psk } = decodeToken(typed);
            expect(
              Buffer.concat([clientId, psk].map((part) => Buffer.from(part, "base64url"))),
            ).toEqual(Buffer.from(payload.subarray(0, 64)));
          }
          expect(() => decodeToken(junk)).toThrow(UserError);
          expect(() => decodeToken(token.slice(0, 100))).toThrow("cut short");
        },
      ),
      OPTIONS,
    );
  },
  NO_TIMEOUT,
);

it(
  "makes of any mDNS records only a bounded list of addresses that may be dialled",
  () => {
    const odd = fc.string({ unit: "binary", maxLength: 12 });
    const instance = fc
      .oneof(fc.constantFrom("a", "B"), odd)
      .map((label) => `${label}._sendspin._tcp.local`);
    const host = fc.constantFrom("h.local", "H.local", "");
    const ttl = fc.constantFrom(0, 120, 120, 2 ** 32 - 1);
    const field = fc.oneof(
      fc.constant("path=/sendspin"),
      fc.tuple(fc.constantFrom("path=", "path=/", "name="), odd).map((parts) => parts.join("")),
    );
    const record = fc.oneof(
      fc.record({
        type: fc.constant("PTR"),
        name: fc.constant("_sendspin._tcp.local"),
        ttl,
        data: instance,
      }),
      fc.record({
        type: fc.constant("SRV"),
        name: instance,
        ttl,
        data: fc.record({ target: host, port: fc.nat(65535) }),
      }),
      fc.record({
        type: fc.constant("TXT"),
        name: instance,
        ttl,
        data: fc.array(
          field.map((one) => Buffer.from(one)),
          { maxLength: 3 },
        ),
      }),
      fc.record({
        type: fc.constant("A"),
        name: host,
        ttl,
        data: fc.oneof(fc.ipV4(), fc.constantFrom("127.0.0.1", "0.0.0.0")),
      }),
    );
    fc.assert(
      fc.property(fc.array(fc.array(record, { maxLength: 30, size: "max" })), (packets) => {
        const browser = new Browser();
        for (const answers of packets)
          browser.hear({ answers, additionals: [] } as Response, "192.0.2.1", 0);
        const found = browser.found(0);
        expect(found.length).toBeLessThanOrEqual(MAX_SERVICES);
        for (const { url, name } of found) {
          expect(new URL(url).hostname).toMatch(/^(?!0\.|127\.)[\d.]+$/);
          expect(name).not.toMatch(/\p{Cc}/u);
        }
      }),
      OPTIONS,
    );
  },
  NO_TIMEOUT,
);
