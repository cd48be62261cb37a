import { expect, it, vi } from "vitest";
import type { Sink } from "../../native/pulse/introspect";
import { FlatVolumeGuard } from "./flat-volumes";
import type { SoundServer } from "./sound-server";

const volumesAt = (percent: number) => [Math.round(655.36 * percent)];

it("does not put back the stream that raised a sink, if that was read before the sink", () => {
  const sinkAt = (percent: number) =>
    ({ index: 0, name: "den", flatVolume: true, volumes: volumesAt(percent) }) as Sink;
  const operations = { setSinkVolume: vi.fn(), setSinkInputVolume: vi.fn() };
  const sinkInputs = [100, 20].map((percent, index) => ({
    index,
    sink: 0,
    volumes: volumesAt(percent),
  }));
  const guard = new FlatVolumeGuard({
    snapshot: { sinkInputs },
    operations,
    state: () => ({ kind: "pulseaudio" }),
    wasLedByStream: () => true,
    refresh: async () => {},
  } as unknown as SoundServer);
  expect([guard.accepts(sinkAt(30)), guard.accepts(sinkAt(100))]).toEqual([true, false]);
  expect(operations.setSinkVolume.mock.calls).toEqual([["den", volumesAt(30)]]);
  expect(operations.setSinkInputVolume.mock.calls).toEqual([[1, volumesAt(20)]]);
});
