// Whether a server is up, found without libpulse or pactl.

import { connect } from "node:net";

const PATIENCE_MS = 2000;
const PULSE_COMMAND_AUTH = 8;
const PULSE_PROTOCOL_VERSION = 32;
const PULSE_CONTROL_CHANNEL = 0xffffffff;
const PULSE_COOKIE_BYTES = 256;

export function acceptsConnections(socketPath: string): Promise<boolean> {
  return probe(socketPath, null);
}

/** PulseAudio listens while it still runs its start-up script, but answers only afterwards. */
export function answersAsPulse(socketPath: string): Promise<boolean> {
  const tagged = (tag: string, value: number): Buffer =>
    Buffer.concat([Buffer.from(tag), uint32(value)]);
  const body = Buffer.concat([
    tagged("L", PULSE_COMMAND_AUTH),
    tagged("L", 0),
    tagged("L", PULSE_PROTOCOL_VERSION),
    tagged("x", PULSE_COOKIE_BYTES),
    Buffer.alloc(PULSE_COOKIE_BYTES),
  ]);
  const header = [body.length, PULSE_CONTROL_CHANNEL, 0, 0, 0].map(uint32);
  return probe(socketPath, Buffer.concat([...header, body]));
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function probe(socketPath: string, question: Buffer | null): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(socketPath);
    const finish = (up: boolean): void => {
      socket.destroy();
      resolve(up);
    };
    socket.setTimeout(PATIENCE_MS, () => finish(false));
    socket.on("error", () => finish(false));
    socket.on("close", () => finish(false));
    socket.on("data", () => finish(true));
    socket.on("connect", () => (question ? socket.write(question) : finish(true)));
  });
}
