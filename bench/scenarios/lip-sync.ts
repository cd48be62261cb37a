// mpv plays a tick each second: straight to a card, through a combine sink, and through a group.

import { once } from "node:events";
import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import { setTimeout as delay } from "node:timers/promises";
import { startRecording, type Recording } from "../../e2e/support/recording";
import { latenessesMs, ticksHeardUs } from "../../e2e/support/ticks";
import { waveOf } from "../../e2e/support/wave";
import { nowUs } from "../../src/main/base/clock";
import { median } from "../analysis/statistics";
import { pass, until } from "../progress";
import type { Reading } from "../report/results";
import { startInstance } from "../rig/roomtone";
import type { Stage } from "../rig/stage";
import { RATE } from "../signals";
import type { Scenario, Timing } from "./scenario";

const ROOMS = ["den", "hall"];
const RECORDER_MS = 10;
const CLOCK_READINGS = 40;

/** When the file's start is heard, by mpv's own clock. It shows its pictures by that. */
async function startByMpvUs(socketPath: string): Promise<number> {
  const socket = connect(socketPath);
  const lines = createInterface(socket);
  const startsUs: number[] = [];
  while (startsUs.length < CLOCK_READINGS) {
    socket.write('{"command":["get_property","audio-pts"]}\n');
    const [line] = (await once(lines, "line")) as [string];
    const { data } = JSON.parse(line) as { data?: unknown };
    if (typeof data === "number") startsUs.push(nowUs() - data * 1e6);
    await delay(23);
  }
  socket.destroy();
  return median(startsUs);
}

/** `addsMs` is from the sink that mpv plays to, to the room. `untoldMs` is the sound's lag behind the picture. */
async function watch(
  stage: Stage,
  timing: Timing,
  sink: string,
  room: Recording,
): Promise<{ addsMs: number; untoldMs: number }> {
  const socketPath = stage.path(`${sink}.socket`);
  const output = stage.server.kind === "pipewire" ? "pipewire" : "pulse";
  const flags = [
    "--no-config",
    `--audio-device=${output}/${sink}`,
    `--input-ipc-server=${socketPath}`,
  ];
  // PulseAudio's combine sink gives a recorder nothing until something plays to it.
  const opening = startRecording(stage.server, sink, RECORDER_MS);
  const mpv = stage.start(["mpv", ...flags, stage.path("ticks.wav")]);
  const entrance = await opening;
  stage.atEnd(entrance.stop);
  await until("mpv", () => existsSync(socketPath));
  await pass("settling", timing.settleSeconds);
  const [enteredUs, heardUs, startUs] = await Promise.all([
    ticksHeardUs(entrance, timing.measureSeconds),
    ticksHeardUs(room, timing.measureSeconds),
    startByMpvUs(socketPath),
  ]);
  await Promise.all([mpv.stop(), entrance.stop()]);
  const shownUs = Array.from({ length: 3600 }, (_, second) => startUs + (second + 0.5) * 1e6);
  return {
    addsMs: median(latenessesMs(heardUs, enteredUs)),
    untoldMs: median(latenessesMs(heardUs, shownUs)),
  };
}

async function measureLipSync(stage: Stage, timing: Timing): Promise<Reading[]> {
  const { server } = stage;
  const seconds = timing.settleSeconds + timing.measureSeconds + 10;
  const sampleAt = (frame: number): number =>
    Math.exp(-((((frame % RATE) - RATE / 2) / 5) ** 2)) / 2;
  await writeFile(stage.path("ticks.wav"), waveOf({ seconds, rate: RATE, sampleAt }));
  for (const name of ROOMS)
    await server.addCard({ name, channelMap: ["front-left", "front-right"] });
  const room = await startRecording(server, "den", RECORDER_MS);
  stage.atEnd(room.stop);
  const straight = await watch(stage, timing, "den", room);

  const combining = ["module-combine-sink", "sink_name=both", `slaves=${ROOMS.join()}`];
  const module = await server.pactl("load-module", ...combining);
  await until("the combine sink", async () => (await server.sinkNames()).includes("both"));
  const combined = await watch(stage, timing, "both", room);
  await server.pactl("unload-module", module);

  const app = await startInstance(stage, "none", { pairs: ROOMS });
  await app.run("group", "create", "Both", ...ROOMS);
  const grouped = await watch(stage, timing, (await app.group("Both"))?.sink ?? "", room);
  // The straight run holds the recorder's own offset.
  return [
    { metric: "groupAdds", value: grouped.addsMs },
    { metric: "groupUntold", value: Math.abs(grouped.untoldMs - straight.untoldMs) },
    { metric: "combineAdds", value: combined.addsMs },
    { metric: "combineUntold", value: Math.abs(combined.untoldMs - straight.untoldMs) },
  ];
}

export const lipSync: Scenario = {
  summary: "what a group and a combine sink add to mpv's sound, and how much of it mpv is not told",
  timing: { runs: 1, settleSeconds: 5, measureSeconds: 5 },
  trials: () => [{ run: measureLipSync }],
};
