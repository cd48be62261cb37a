// Each player with its own kind of server, sending the mixed signal as 24-bit FLAC to every pair.
// The peers keep their defaults, but for what it takes to reach a pair at full volume.

import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { createServer, type AddressInfo } from "node:net";
import { dirname, join } from "node:path";
import { referencePlayerPython } from "../../scripts/setup/python";
import { shellQuote } from "../../scripts/setup/run";
import type { Player } from "../report/results";
import { FULL_SCALE, loopOf, RATE, toWords } from "../signals";
import { headlessUnshared, startConnected } from "./roomtone";
import { snapcastEnvironment } from "./snapcast-programs";
import { startSource } from "./source";
import type { Program, Stage } from "./stage";

const LOOPBACK = "127.0.0.1";
const SENDSPIN_RELEASE = "9.0.0";

export async function sendspinProgram(): Promise<string> {
  return join(dirname(await referencePlayerPython(SENDSPIN_RELEASE)), "sendspin");
}

async function freePort(): Promise<number> {
  const server = createServer();
  await once(server.listen(0, LOOPBACK), "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

async function roomtone(stage: Stage): Promise<Program[]> {
  const { source, app } = await startConnected(stage, { command: await headlessUnshared(stage) });
  await source.play("mixed");
  return [app];
}

async function snapclient(stage: Stage): Promise<Program[]> {
  const env = await snapcastEnvironment();
  const port = await freePort();
  const [loop, feeder, config] = [
    stage.path("loop.raw"),
    stage.path("feed.sh"),
    stage.path("snap.conf"),
  ];
  await writeFile(loop, toWords(loopOf("mixed"), FULL_SCALE));
  await writeFile(feeder, `while cat ${shellQuote(loop)}; do :; done\n`);
  const lines = [
    "[server]",
    `datadir = ${stage.folder("snapserver")}`,
    "[http]",
    "enabled = false",
    "[tcp]",
    "enabled = false",
    "[stream]",
    `bind_to_address = ${LOOPBACK}`,
    `port = ${port}`,
    `source = process:///bin/sh?name=bench&codec=flac&sampleformat=${RATE}:24:2&params=${feeder}`,
  ];
  await writeFile(config, `${lines.join("\n")}\n`);
  stage.start(["snapserver", `--config=${config}`], env);
  const dial = ["snapclient", `--host=${LOOPBACK}`, `--port=${port}`, "--player=pulse"];
  return stage.pairs.map((pair) =>
    stage.start([...dial, `--hostID=${pair}`, `--soundcard=${pair}`], env),
  );
}

async function sendspin(stage: Stage): Promise<Program[]> {
  const source = await startSource(stage, { lenient: true });
  // With a URL it neither advertises nor browses.
  const dial = [await sendspinProgram(), "daemon", `--url=${source.server.url}`];
  const output = ["--audio-device=pulse", "--hardware-volume=false"];
  const players = stage.pairs.map((pair) =>
    stage.start([...dial, ...output, `--name=${pair}`, `--settings-dir=${stage.folder(pair)}`], {
      PULSE_SINK: pair,
    }),
  );
  await source.untilReady(players.length);
  for (const pair of stage.pairs) await source.server.command(`volume ${pair} 100`);
  await source.play("mixed");
  return players;
}

export const START_PLAYING: Record<Player, (stage: Stage) => Promise<Program[]>> = {
  roomtone,
  snapclient,
  sendspin,
};
