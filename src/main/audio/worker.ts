// The entry of the audio worker. Everything from the socket to the output runs in this thread.

import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { parentPort } from "node:worker_threads";
import { version } from "../../../package.json";
import { messageOf } from "../errors";
import type { PlaybackStatus } from "../playback/contract";
import { Playback } from "../playback/playback";
import { Resampler } from "../playback/resampler";
import { Bridges } from "../sendspin/bridges";
import type { FromWorker, ToWorker } from "./messages";

function send(message: FromWorker): void {
  parentPort?.postMessage(message);
}

let lastStatus: PlaybackStatus | undefined;

const resampler = new Resampler(readFileSync(new URL("resampler.wasm", import.meta.url)));
const playback = new Playback(resampler, (status) => {
  if (isDeepStrictEqual(status, lastStatus)) return;
  lastStatus = status;
  for (const [roomId, { owner }] of Object.entries(status.rooms)) {
    bridges.setYielded(roomId, owner?.kind === "group");
  }
  send({ type: "playback-status", status });
});
const bridges = new Bridges({
  softwareVersion: version,
  inputFor: (roomId) => playback.inputFor(roomId),
  emit: send,
  log: (message) => send({ type: "log", message }),
});

async function handle(message: ToWorker): Promise<void> {
  switch (message.type) {
    case "configure":
      playback.configure(message.config.playback);
      bridges.setTrust(message.config.trust);
      return bridges.configure(message.config.bridges);
    case "reach":
      return bridges.setReach(message.reach).then(
        () => send({ type: "reached", port: bridges.port }),
        (error: unknown) => send({ type: "not-reached", reason: messageOf(error) }),
      );
    case "bridge-command":
      return bridges.command(message.command);
    case "close":
      await bridges.close();
      playback.close();
      return parentPort?.close();
  }
}

parentPort?.on("message", (message: ToWorker) => void handle(message));
