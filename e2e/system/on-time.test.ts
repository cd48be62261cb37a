// Roomtone against the server's own timestamps, which is what keeps it in step with other makers'
// speakers. Comparing two of our rooms would miss any error that they share.

import { expect, it, onTestFinished } from "vitest";
import type { ServerKind } from "../../src/main/app/demo/private-server";
import { STEREO } from "../support/channel-maps";
import { isSilent, untilReady } from "../support/house";
import { percentile } from "../support/measure";
import { startPipeDac } from "../support/pipe-dac";
import { startRecording, type Recording } from "../support/recording";
import { startReferenceServer } from "../support/reference-server";
import { startRoomtone } from "../support/roomtone";
import { startSoundServer, type SoundServer } from "../support/sound-server";
import { judgeSound } from "../support/stalls";
import { latenessesMs, ticksHeardUs, ticksIn } from "../support/ticks";

/** The specification's 1 ms, and as much again for the recorder's own block. */
const TOLERANCE_MS = 2;

async function start(kind: ServerKind): Promise<SoundServer> {
  const server = await startSoundServer(kind);
  onTestFinished(server.stop);
  return server;
}

/**
 * With so short a recorder, a frame arrives as it plays. PulseAudio's null sink then works just 1 ms
 * ahead. PipeWire's hands its monitor each quantum one cycle later, as that quantum ends.
 */
function startPromptRecording(server: SoundServer, sink: string): Promise<Recording> {
  return startRecording(server, sink, 1);
}

/** Plays ticks in the room on `sink`, and expects the recording to have them `lateMs` after they are due. */
async function expectTicks(
  server: SoundServer,
  sink: string,
  recording: Recording,
  lateMs = 0,
  disturb = async () => {},
) {
  onTestFinished(recording.stop);
  const reference = await startReferenceServer({ ppm: 100, clockOffsetUs: 5e9 });
  onTestFinished(() => reference.stop());
  const app = await startRoomtone(server.env, { args: ["--server", reference.url] });
  onTestFinished(() => app.stop().then(() => {}));
  await untilReady(reference, (await server.sinkNames()).length);
  await reference.command(`play ticks ${(await app.room(sink))!.clientId}`);
  // The first may fall into the start, before the output's clock is known.
  await recording.until(([left]) => ticksIn(left!).length > 0);
  await disturb();

  await judgeSound(recording, async () => {
    const errorsMs = latenessesMs(await ticksHeardUs(recording, 5.2), reference.ticksDueUs);
    expect(errorsMs.length).toBeGreaterThanOrEqual(4);
    const told = `late by ${errorsMs.map((ms) => ms.toFixed(2)).join(", ")} ms`;
    console.log(told);
    expect(Math.abs(percentile(errorsMs, 50) - lateMs), told).toBeLessThan(TOLERANCE_MS);
  });
}

it("plays when the server says, on PulseAudio", async () => {
  const server = await start("pulseaudio");
  await server.addCard({ name: "dac", channelMap: STEREO });
  await expectTicks(server, "dac", await startPromptRecording(server, "dac"));
});

it("plays when the server says, after a rule has corked its music for a call", async () => {
  const server = await start("pulseaudio");
  await server.addCard({ name: "dac", channelMap: STEREO });
  await server.pactl("load-module", "module-role-cork");
  const recording = await startPromptRecording(server, "dac");
  await expectTicks(server, "dac", recording, 0, async () => {
    const call = server.launch("pacat", "-d", "dac", "--property=media.role=phone", "/dev/zero");
    await recording.until(([left]) => isSilent(left!), undefined, 1.5);
    call.stop();
    await recording.until(([left]) => ticksIn(left!).length > 0);
  });
});

it("plays when the server says, through a PulseAudio output that holds 170 ms", async () => {
  const server = await start("pulseaudio");
  await expectTicks(server, "dac", await startPipeDac(server, "dac"));
});

it.each([512, 1024, 2048])(
  "plays when the server says, on PipeWire in quanta of %i",
  async (frames) => {
    const server = await start("pipewire");
    await server.addCard({ name: "dac", channelMap: STEREO });
    await server.run("pw-metadata", "-n", "settings", "0", "clock.force-quantum", String(frames));
    await expectTicks(server, "dac", await startPromptRecording(server, "dac"));
  },
);

it("plays early by the latency that a PipeWire output declares", async ({ skip }) => {
  const server = await start("pipewire");
  skip(await server.isEarlyPipeWire(), "only a sink of PipeWire 1.x can be told to declare one");
  await server.addCard({ name: "dac", channelMap: STEREO });
  await server.run("pw-metadata", "-n", "settings", "0", "clock.force-quantum", "1024");
  await server.pactl("load-module", "module-combine-sink", "sink_name=slow", "slaves=dac");
  await expect.poll(server.sinkNames).toContain("slow");
  await server.run("pw-cli", "set-param", "slow", "Props", "{ latencyOffsetNsec: 100000000 }");
  await expectTicks(server, "slow", await startPromptRecording(server, "dac"), -100);
});
