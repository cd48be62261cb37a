import { expect, it, onTestFinished } from "vitest";
import { PulseConnection } from "../../src/native/pulse/connection";
import { readSnapshot } from "../../src/native/pulse/introspect";
import { RecordStream } from "../../src/native/pulse/record-stream";
import { auxMap, STEREO } from "../support/channel-maps";
import { SOUND_SERVERS, startSoundServer } from "../support/sound-server";

it.each(SOUND_SERVERS)("a meter of an output that never runs can be closed on %s", async (kind) => {
  const server = await startSoundServer(kind);
  onTestFinished(() => server.stop());
  await server.addCard({ name: "den", channelMap: STEREO });
  const connection = await PulseConnection.open(server.address);
  onTestFinished(() => connection.close());
  const [first, second] = ["First", "Second"].map(
    (title) =>
      new RecordStream(connection, {
        device: "den.monitor",
        title,
        sampleRate: 20,
        channels: STEREO,
        periodFrames: 1,
        peaks: true,
        passive: true,
        onSamples: () => {},
        onLost: () => {},
      }),
  );
  const titles = async () =>
    (await server.pactl("list", "source-outputs")).match(/(?<=media\.name = ")\w+/g) ?? [];
  await expect.poll(titles).toEqual(["First", "Second"]);
  first!.close();
  await expect.poll(titles).toEqual(["Second"]);
  second!.close();
  await expect.poll(titles).toEqual([]);
});

// Before 17, PulseAudio can send half a frame of such a source, and libpulse then aborts the process.
it("a wide source of packed 24 bits is recorded in whole frames", async () => {
  const server = await startSoundServer("pulseaudio");
  onTestFinished(() => server.stop());
  const [channels, rate] = [auxMap(18), 192_000];
  await server.addCard({ name: "wide", channelMap: channels, rate, format: "s24le" });
  const connection = await PulseConnection.open(server.address);
  onTestFinished(() => connection.close());
  const pieces: number[] = [];
  new RecordStream(connection, {
    device: "wide.monitor",
    cutsFrames: (await readSnapshot(connection)).sinks[0]?.cutsFrames,
    title: "Wide",
    sampleRate: rate,
    channels,
    periodFrames: 4096,
    onSamples: (samples) => pieces.push(samples.length / channels.length),
    onLost: () => {},
  });
  await expect
    .poll(() => pieces.reduce((sum, frames) => sum + frames, 0))
    .toBeGreaterThan(rate / 4);
  expect(pieces.every(Number.isInteger)).toBe(true);
});
