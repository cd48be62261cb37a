// The entry of the audio worker. Everything from the socket to the output runs in this thread.

import { readFileSync } from "node:fs";
import { constants, setPriority } from "node:os";
import { isDeepStrictEqual } from "node:util";
import { parentPort } from "node:worker_threads";
import { version } from "../../../package.json";
import type { Reply } from "../../shared/commands";
import { nowUs } from "../clock";
import { messageOf } from "../errors";
import type { PlaybackStatus } from "../playback/contract";
import { Playback } from "../playback/playback";
import { Resampler } from "../playback/resampler";
import { Bridges } from "../sendspin/bridges";
import type { FromWorker, Questions, ToWorker } from "./messages";

function send(message: FromWorker): void {
  parentPort?.postMessage(message);
}

try {
  // On Linux this is the thread's own. Most desktop users may not raise it, and do without.
  setPriority(constants.priority.PRIORITY_HIGH);
} catch {}

let lastStatus: PlaybackStatus | undefined;

const resampler = new Resampler(readFileSync(new URL("resampler.wasm", import.meta.url)));
const playback = new Playback(resampler, (status) => {
  if (isDeepStrictEqual(status, lastStatus)) return;
  lastStatus = status;
  for (const [roomId, { owner, outputLatencyMs }] of Object.entries(status.rooms)) {
    bridges.setYielded(roomId, owner?.kind === "group");
    bridges.setOutputLatency(roomId, outputLatencyMs);
  }
  send({ type: "playback-status", status });
});
const bridges = new Bridges({
  softwareVersion: version,
  inputFor: (roomId) => playback.inputFor(roomId),
  emit: send,
  log: (message) => send({ type: "log", message }),
});

const questions: Questions = {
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
    case "close":
      await bridges.close();
      playback.close();
      return parentPort?.close();
  }
}

parentPort?.on("message", (message: ToWorker) => void handle(message));
