import { expect, it } from "vitest";
import { nowUs } from "../../base/clock";
import type { Connection } from "./connection";
import { Stream } from "./stream";

function streamTo(delayMs = 0) {
  const sentUs: number[] = [];
  const connection = {
    link: { unsentBytes: 0 },
    hello: { "player@v1_support": { buffer_capacity: 1e9 } },
    player: { output_delay_ms: 0 },
    send: () => {},
    sendAudio: (localUs: number) => sentUs.push(localUs),
  };
  const format = { codec: "pcm", sampleRate: 48_000, channels: 2, bitDepth: 16 } as const;
  const stream = new Stream(connection as unknown as Connection, format, delayMs, () => {});
  return { stream, connection, sentUs };
}

it("holds back from a speaker that does not read, and drops what has missed its time", () => {
  const { stream, connection, sentUs } = streamTo();
  const startUs = Math.round(nowUs());
  const [soonUs, laterUs, lastUs] = [startUs + 60e6, startUs + 600e6, startUs + 601e6];
  connection.link.unsentBytes = 64 * 1024;
  stream.receive(soonUs, Buffer.alloc(4));
  stream.receive(laterUs, Buffer.alloc(4));
  expect(sentUs).toEqual([]);

  // To the stream, that is the same as two minutes having passed.
  connection.player.output_delay_ms = 120_000;
  connection.link.unsentBytes = 0;
  stream.receive(lastUs, Buffer.alloc(4));
  expect(sentUs).toEqual([laterUs, lastUs]);
});

it("gives a speaker that sounds late its chunks that much earlier", () => {
  const { stream, sentUs } = streamTo(120);
  const dueUs = Math.round(nowUs()) + 60e6;
  stream.receive(dueUs, Buffer.alloc(4));
  expect(sentUs).toEqual([dueUs - 120_000]);
});
