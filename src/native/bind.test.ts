// Each library's real functions, made to fail.

import koffi from "koffi";
import { expect, it } from "vitest";
import { AlsaConfig } from "./alsa/config";
import { AlsaError, libasound } from "./alsa/library";
import { bind, except, isNegative, offThread, unexplained } from "./bind";
import { IN_ERRNO } from "./errno";
import { DeclaredLatency } from "./pipewire/declared-latency";
import { loadPortAudio } from "./portaudio/library";
import { mainloopApi } from "./pulse/event-loop";
import { libpulse, PulseError, withProplist } from "./pulse/library";

const libc = bind<{ close: (descriptor: number) => number; atoi: (text: string) => number }>(
  koffi.load("libc.so.6"),
  {
    close: ["int", "int", IN_ERRNO],
    atoi: ["int", "str", except(unexplained(isNegative), -2)],
  },
);

it("throws for a failure and not for an answer, on this thread and off it", async () => {
  expect([libc.atoi("0"), libc.atoi("-2"), await offThread(libc.atoi, "-2")]).toEqual([0, -2, -2]);
  expect(() => libc.atoi("-1")).toThrow("atoi failed");
  expect(() => libc.close(-1)).toThrow("close failed with EBADF");
  await expect(offThread(libc.close, -1)).rejects.toMatchObject({ code: "EBADF" });
});

it("gives libpulse's reason", () => {
  const pa = libpulse();
  expect(() => pa.pa_channel_position_from_string("upstairs")).toThrow(PulseError);
  const context = withProplist({}, (list) =>
    pa.pa_context_new_with_proplist(mainloopApi(), "Test", list),
  );
  const spec = { format: 5, rate: 48_000, channels: 1 };
  const map = { channels: 1, map: Array.from({ length: 32 }, () => 0) };
  const open = (rate: number) =>
    withProplist({}, (list) =>
      pa.pa_stream_new_with_proplist(context, "Test", { ...spec, rate }, map, list),
    );
  expect(() => open(0)).toThrow(new PulseError(pa.pa_strerror(3)));
  const stream = open(48_000);
  const badState = new PulseError(pa.pa_strerror(15));
  expect(() => pa.pa_stream_write(stream, new Float32Array(1), 4, null, 0, 0)).toThrow(badState);
  expect(() => pa.pa_stream_writable_size(stream)).toThrow(badState);
  expect(() => pa.pa_stream_get_timing_info(stream)).toThrow(badState);
  pa.pa_stream_unref(stream);
  pa.pa_context_unref(context);
});

it("gives ALSA's, and takes a missing key for an answer", () => {
  const config = new AlsaConfig();
  expect(config.section("no_such_section")).toEqual({});
  const open = () => libasound().snd_pcm_open_lconf([null], "no_such_pcm", 0, 1, config.pointer);
  expect(open).toThrow(AlsaError);
  config.close();
});

it("gives PortAudio's", () => {
  const pa = loadPortAudio("libportaudio.so.2");
  expect(() => pa.Pa_GetDeviceCount()).toThrow("PortAudio not initialized");
  expect(() => pa.Pa_GetDeviceInfo(0)).toThrow("Pa_GetDeviceInfo failed");
});

it("gives libpipewire's", () => {
  expect(() => new DeclaredLatency("/no/such/socket", "sink", 50)).toThrow(
    expect.objectContaining({
      cause: expect.objectContaining({
        message: expect.stringMatching(/^pw_stream_connect failed/),
      }),
    }),
  );
});
