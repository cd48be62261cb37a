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

async function roomtone(stage: Stage, apart: boolean): Promise<Program[]> {
  const { source, app } = await startConnected(stage, { command: await headlessUnshared(stage) });
  await source.play("mixed", apart);
  return [app];
}

/** Gives its port. */
async function startSnapserver(stage: Stage, env: NodeJS.ProcessEnv): Promise<number> {
  const port = await freePort();
  const [loop, feeder, config] = [
    stage.path(`loop${port}.raw`),
    stage.path(`feed${port}.sh`),
    stage.path(`snap${port}.conf`),
  ];
  await writeFile(loop, toWords(loopOf("mixed"), FULL_SCALE));
  await writeFile(feeder, `while cat ${shellQuote(loop)}; do :; done\n`);
  const lines = [
    "[server]",
    `datadir = ${stage.folder(`snapserver${port}`)}`,
    "[http]",
    "enabled = false",
    "[tcp]",
    "enabled = false",
    "[stream]",
    `bind_to_address = ${LOOPBACK}`,
    `port = ${port}`,
    `source = process:///usr/bin/dash?name=bench&codec=flac&sampleformat=${RATE}:24:2&params=${feeder}`,
  ];
  await writeFile(config, `${lines.join("\n")}\n`);
  stage.start(["snapserver", `--config=${config}`], env);
  return port;
}

async function snapclient(stage: Stage, apart: boolean): Promise<Program[]> {
  const env = await snapcastEnvironment();
  const players: Program[] = [];
  let port: number | undefined;
  for (const pair of stage.pairs) {
    if (apart || port === undefined) port = await startSnapserver(stage, env);
    const dial = ["snapclient", `--host=${LOOPBACK}`, `--port=${port}`, "--player=pulse"];
    players.push(stage.start([...dial, `--hostID=${pair}`, `--soundcard=${pair}`], env));
  }
  return players;
}

async function sendspin(stage: Stage, apart: boolean): Promise<Program[]> {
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
  await source.play("mixed", apart);
  return players;
}

/** With `apart`, each room has a stream of its own. */
export const START_PLAYING: Record<Player, (stage: Stage, apart: boolean) => Promise<Program[]>> = {
  roomtone,
  snapclient,
  sendspin,
};
