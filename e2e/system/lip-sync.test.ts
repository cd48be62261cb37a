// A group's latency: that it follows the computer, and that apps are told. Its size is the benchmark's.

import { describe, expect, it, onTestFinished } from "vitest";
import type { ServerKind } from "../../src/main/app/demo/private-server";
import { hasSines, peakAt, startHouse, untilReady } from "../support/house";
import { tone, weakestSineDb } from "../support/measure";
import { startRecording } from "../support/recording";
import { startReferenceServer } from "../support/reference-server";
import { startRoomtone } from "../support/roomtone";
import { sine, SOUND_SERVERS } from "../support/sound-server";
import { judgeSound } from "../support/stalls";

/** Below the level at which the latency may fall. */
const QUIET = sine({ seconds: 60, peakDb: -50 });

async function startGroup(kind: ServerKind) {
  const { server } = await startHouse(kind, "5.1");
  onTestFinished(server.stop);
  const recording = await startRecording(server, "card");
  onTestFinished(recording.stop);
  const app = await startRoomtone(server.env);
  onTestFinished(() => app.stop().then(() => {}));
  await app.run("group", "create", "Film", "Front");
  await app.run("volume", "Film", "100");
  const sink = (await app.group("Film"))!.sink!;
  const latencyMs = async () => (await app.group("Film"))!.latencyMs!;
  const setQuantum = (frames: number) =>
    server.run("pw-metadata", "-n", "settings", "0", "clock.force-quantum", String(frames));
  return { server, recording, app, sink, latencyMs, setQuantum };
}

describe.each(SOUND_SERVERS)("on %s", (kind) => {
  it("a stall makes a group later, and costs no other room its music", async () => {
    const { server, recording, app, sink, latencyMs } = await startGroup(kind);
    const reference = await startReferenceServer();
    onTestFinished(() => reference.stop());
    await app.run("server", reference.url);
    await untilReady(reference, 3);
    await reference.command("play sine 1000 Rear");
    server.paplay(sink, sine({ seconds: 60, frequencyHz: 3000 }));
    await recording.until(
      ([front, , rear]) => hasSines(front!, { 3000: -6 }) && hasSines(rear!, { 1000: peakAt(50) }),
    );
    // A new output's queue is kept shorter until its clock is steady.
    await recording.take(4);
    await judgeSound(recording, async () => {
      const from = recording.frames;
      process.kill(app.pid, "SIGSTOP");
      // By the clock, since the recording comes in bursts. The latency ignores a stall of 250 ms.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 130);
      process.kill(app.pid, "SIGCONT");
      await recording.take(0.5);
      expect(weakestSineDb(recording.all(from)[2]!)).toBeGreaterThan(peakAt(50) - 1);
      expect(await latencyMs()).toBeGreaterThan(100);
    });
  });
});

it("a group has no gaps in PipeWire's quanta of 4096", async () => {
  // With so few readings the speed is still being corrected, which alone reaches -49 dB.
  const GAP_DB = -40;
  const worstDb = (samples: Float32Array) => tone(samples, 48_000).thdnWorstDb;
  const { server, recording, sink, setQuantum } = await startGroup("pipewire");
  await setQuantum(4096);
  server.paplay(sink, sine({ seconds: 60 }));
  await judgeSound(recording, async () => {
    // One skip is still to come within 2 s, once the quantum has been found.
    await recording.until(([front]) => worstDb(front!) < GAP_DB, undefined, 2.5);
    expect(worstDb((await recording.take(3))[0]!)).toBeLessThan(GAP_DB);
  });
});

it("PipeWire tells an app a group's latency, also through an output's slow spell", async ({
  skip,
}) => {
  const { server, app, sink, latencyMs } = await startGroup("pipewire");
  skip(await server.isEarlyPipeWire(), "only PipeWire 1.x passes latency through a monitor");
  await server.addCard({ name: "dac", channelMap: ["front-left", "front-right"] });
  await server.pactl("load-module", "module-combine-sink", "sink_name=slow", "slaves=dac");
  await expect.poll(() => app.room("slow")).toBeDefined();
  await app.run("group", "add", "Film", "slow");
  server.paplay(sink, QUIET);

  /** The middle of the range on the app's own port, which is what PipeWire gives it as its delay. */
  async function untoldMs(): Promise<number> {
    const { groups } = await app.status();
    const params = await server.run("pw-cli", "enum-params", "paplay:output_0", "Latency");
    const [least, most] = [...params.split("Direction:Input")[1]!.matchAll(/Long (\d+)/g)];
    return groups[0]!.latencyMs! - (Number(least?.[1]) + Number(most?.[1])) / 2e6;
  }
  const declare = (ms: number) =>
    server.run("pw-cli", "set-param", "slow", "Props", `{ latencyOffsetNsec: ${ms * 1e6} }`);
  await expect.poll(untoldMs).toBe(0);
  await declare(900);
  await expect.poll(latencyMs).toBeGreaterThan(900);
  await expect.poll(untoldMs).toBe(0);
  await declare(0);
  await expect.poll(latencyMs).toBeLessThan(300);
  await expect.poll(untoldMs).toBe(0);
});
