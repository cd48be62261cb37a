import { expect, it, onTestFinished } from "vitest";
import { PulseConnection } from "../../src/native/pulse/connection";
import { RecordStream } from "../../src/native/pulse/record-stream";
import { SOUND_SERVERS, startSoundServer } from "../support/sound-server";

const STEREO = ["front-left", "front-right"];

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
