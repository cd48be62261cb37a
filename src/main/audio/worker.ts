// The entry of the audio worker. Everything from the socket to the output runs in this thread.

import { existsSync, readFileSync, readlinkSync } from "node:fs";
import { constants, setPriority } from "node:os";
import { basename } from "node:path";
import { format, isDeepStrictEqual } from "node:util";
import { parentPort, threadId, workerData } from "node:worker_threads";
import { version } from "../../../package.json";
import { PulseConnection } from "../../native/pulse/connection";
import { superviseLoop } from "../../native/pulse/event-loop";
import type { Reply } from "../../shared/commands";
import { nowUs } from "../base/clock";
import { messageOf } from "../base/errors";
import { ProblemLog } from "../base/problem-log";
import { Bridges } from "./bridges/bridges";
import { Broadcasts } from "./broadcast/broadcasts";
import type { FromWorker, Questions, ToWorker, WorkerData } from "./contract/messages";
import type { PlaybackStatus } from "./contract/playback";
import { collectPlayedAudio } from "./garbage";
import { loadKernels } from "./mix/kernels";
import { Playback } from "./playback";
import { Server } from "./server/server";

function send(message: FromWorker): void {
  parentPort?.postMessage(message);
}

const problems = new ProblemLog((message) => send({ type: "log", message }));
const report = (...parts: unknown[]): void => problems.note(format(...parts));
// The decoders print a line for every bad chunk.
console.error = console.warn = report;

superviseLoop({ onError: report, descriptors: (workerData as WorkerData).descriptors });
// libpulse's memory and descriptors belong to the process, and would outlive this thread.
process.on("exit", () => PulseConnection.closeAll());
process.on("roomtone:interrupt", (meant: number) => {
  if (meant === threadId) process.exit(1);
});

/** The kernel's id of this thread, for as long as it still needs the desktop to raise its priority. */
let unraisedThread: number | null = null;
try {
  // On Linux this is the thread's own.
  setPriority(constants.priority.PRIORITY_HIGH);
} catch {
  const self = "/proc/thread-self";
  if (existsSync(self)) unraisedThread = Number(basename(readlinkSync(self)));
}

collectPlayedAudio();

let lastStatus: PlaybackStatus | undefined;

const kernels = loadKernels(readFileSync(new URL("kernels.wasm", import.meta.url)));
const broadcasts = new Broadcasts(kernels, report);
const playback: Playback = new Playback({
  kernels,
  broadcasts,
  speakers: () => [...server.speakers.values()],
  onError: report,
  onStatus: publish,
});
const bridges = new Bridges({
  softwareVersion: version,
  inputFor: (roomId) => playback.inputFor(roomId),
  outputFor: (offerId) => playback.outbound.outputFor(offerId),
  emit: send,
  log: (message) => send({ type: "log", message }),
});
const server = new Server({
  broadcasts,
  isOwnClient: (clientId) => bridges.hasClient(clientId),
  onChange: playback.changed,
  emit: send,
  log: (message) => problems.note(message),
});

function publish(status: PlaybackStatus): void {
  if (isDeepStrictEqual(status, lastStatus)) return;
  lastStatus = status;
  for (const [roomId, { outputLatencyMs }] of Object.entries(status.rooms)) {
    bridges.setOutputLatency(roomId, outputLatencyMs);
  }
  send({ type: "playback-status", status });
  const isPlaying =
    Object.values(status.rooms).some(({ sources }) => sources.length > 0) ||
    Object.values(status.live).some(({ playing }) => playing);
  if (unraisedThread && isPlaying) {
    send({ type: "wants-priority", threadId: unraisedThread });
    unraisedThread = null;
  }
}

// A card that PortAudio has open belongs to the process, and would outlive this thread.
process.on("exit", () => playback.portAudio?.close());

const questions: Questions = {
  ...server.questions,
  tone: async (request) => {
    if (!request) return playback.portAudio?.fadeOutTone();
    if (!playback.portAudio) throw new Error("The output is gone");
    return playback.portAudio.playTone(request.device, request.targets);
  },
  announce: (request) => playback.announce(request),
  reach: (reach) => bridges.setReach(reach).then(() => bridges.port),
  details: async (roomId) => {
    const clock = bridges.clockOf(roomId);
    const localUs = nowUs();
    return {
      clock: clock && {
        offsetUs: Math.round(clock.toSourceUs(localUs) - localUs),
        driftPpm: Math.round(clock.drift * 1e7) / 10,
      },
      playback: playback.detailsOf(roomId),
    };
  },
};

async function handle(message: ToWorker): Promise<void> {
  switch (message.type) {
    case "configure":
      server.configure(message.config.server);
      playback.configure(message.config.playback);
      bridges.setTrust(message.config.trust);
      return bridges.configure(message.config.bridges);
    case "question": {
      const reply = await questions[message.question](message.argument as never).then(
        (value): Reply => ({ ok: true, value }),
        (error: unknown): Reply => ({ ok: false, error: messageOf(error) }),
      );
      return send({ type: "answer", id: message.id, reply });
    }
    case "bridge-command":
      return bridges.command(message.command);
    case "ping":
      return send({ type: "pong" });
    case "close":
      await Promise.all([bridges.close(), server.close()]);
      playback.close();
      return parentPort?.close();
  }
}

parentPort?.on("message", (message: ToWorker) => void handle(message));
