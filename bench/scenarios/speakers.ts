// The built-in server: how its speakers keep time with a room, and what 32 of them cost.

import { writeFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { RELEASES, startReferencePlayer } from "../../e2e/support/reference-player";
import type { SpeakerState } from "../../src/shared/speakers";
import { judge } from "../analysis/judge";
import { growth } from "../analysis/statistics";
import { pass, readDuring, until } from "../progress";
import type { Reading } from "../report/results";
import { startDelayProxy, wifiDelayMs } from "../rig/delay-proxy";
import { pssMb, startCpuMeter } from "../rig/processes";
import { startRecorder } from "../rig/recorder";
import { headlessUnshared, startInstance, type Instance } from "../rig/roomtone";
import { startSource } from "../rig/source";
import type { Stage } from "../rig/stage";
import { loopOf, RATE, toWords } from "../signals";
import type { Scenario, Timing } from "./scenario";

const CROWD = fileURLToPath(new URL("../rig/speaker-crowd.ts", import.meta.url));
const SPEAKERS = 32;

/** A Roomtone with the first pair as its room, which speakers may dial. */
async function startServer(
  stage: Stage,
  command?: string[],
): Promise<{ app: Instance; port: number }> {
  const app = await startInstance(stage, "none", { pairs: ["pair1"], command });
  await app.client.send({ type: "speaker/listen", port: 0 });
  return { app, port: (await app.status()).speakerPort.port ?? 0 };
}

async function playToAll(stage: Stage, app: Instance, count: number): Promise<void> {
  const speakers = async (): Promise<SpeakerState[]> => (await app.status()).speakers;
  await until("the speakers", async () => (await speakers()).length === count);
  const rooms = ["pair1", ...(await speakers()).map(({ id }) => id)];
  await app.client.send({ type: "group/create", name: "House", rooms });
  for (const { id } of await speakers())
    await app.client.send({ type: "volume/set", target: id, volume: 100 });
  const loop = stage.path("loop.raw");
  await writeFile(loop, toWords(loopOf("mixed"), 2 ** 31));
  const player = `paplay --raw --format=s32le --rate=${RATE} --latency-msec=200 --device="$2"`;
  const sink = (await app.group("House"))?.sink ?? "";
  stage.start(["sh", "-c", `while cat "$1"; do :; done | ${player}`, "sh", loop, sink]);
  await until("them to play", async () =>
    (await speakers()).every(({ activity }) => activity === "playing"),
  );
}

async function measureSync(stage: Stage, timing: Timing): Promise<Reading[]> {
  const recorder = await startRecorder(stage);
  const { app, port } = await startServer(stage);
  const proxy = await startDelayProxy(port, wifiDelayMs);
  stage.atEnd(proxy.stop);
  for (const [pair, dialled] of Object.entries({ pair2: port, pair3: proxy.port })) {
    const other = await startInstance(stage, "none", { name: pair, pairs: [pair] });
    await other.run("server", `127.0.0.1:${dialled}`);
  }
  await playToAll(stage, app, 2);
  await pass("settling", timing.settleSeconds);
  const [near, far] = await judge(
    "lagsBehindFirst",
    await recorder.take(timing.measureSeconds),
    [2, 4],
  );
  return [
    { metric: "speakerSkew", value: near?.p95Us ?? NaN, note: near?.note },
    { metric: "farSpeakerSkew", value: far?.p95Us ?? NaN, note: far?.note },
  ];
}

/** Under our server, or for comparison under the reference server. */
async function measurePlayers(stage: Stage, timing: Timing, isOurs: boolean): Promise<Reading[]> {
  const recorder = await startRecorder(stage);
  const ours = isOurs ? await startServer(stage) : null;
  const source = isOurs ? null : await startSource(stage, { lenient: true });
  const url = source?.server.url ?? `ws://127.0.0.1:${ours?.port}/sendspin`;
  for (const [index, release] of RELEASES.entries()) {
    const sink = `pair${index + 2}`;
    stage.atEnd(
      (await startReferencePlayer(stage.server, { release, name: sink, sink, reach: { url } }))
        .kill,
    );
  }
  if (ours) await playToAll(stage, ours.app, RELEASES.length);
  if (source) {
    await startInstance(stage, url, { pairs: ["pair1"] });
    await source.untilReady(1 + RELEASES.length);
    for (const name of ["pair2", "pair3"]) await source.server.command(`volume ${name} 100`);
    await source.play("mixed");
  }
  await pass("settling", timing.settleSeconds);
  const lags = await judge("lagsBehindFirst", await recorder.take(timing.measureSeconds), [2, 4]);
  return lags.map(({ medianUs, note }, index) => ({
    metric: isOurs ? "playerLag" : "playerLagElsewhere",
    variant: RELEASES[index],
    value: medianUs / 1000,
    note,
  }));
}

async function measureCrowd(stage: Stage, timing: Timing): Promise<Reading[]> {
  const { app } = await startServer(stage, await headlessUnshared(stage));
  const crowd = stage.start([process.execPath, "--import=tsx", CROWD, String(SPEAKERS)]);
  await until("the crowd", () => crowd.output().includes("ready"));
  for (const url of crowd.output().match(/ws:\S+/g) ?? [])
    await app.client.send({ type: "speaker/add", speaker: url });
  await playToAll(stage, app, SPEAKERS);
  await pass("settling", timing.settleSeconds);
  const from = crowd.output().length;
  const cpu = startCpuMeter([app.pid]);
  const sizesMb = await readDuring(pass("measuring", timing.measureSeconds), 1000, () =>
    pssMb([app.pid]),
  );
  const readings: Reading[] = [
    { metric: "speakersCpu", value: cpu() },
    {
      metric: "speakersGrowth",
      value: growth(sizesMb),
      note: `from ${Math.min(...sizesMb).toFixed()} to ${Math.max(...sizesMb).toFixed()} MB`,
    },
  ];
  if (crowd.output().slice(from).includes("starved"))
    throw new Error("A speaker did not get all its sound.");
  return readings;
}

export const speakers: Scenario = {
  summary: "skew between a room and other Roomtones as speakers, one of them behind that proxy",
  timing: { runs: 1, settleSeconds: 30, measureSeconds: 20 },
  trials: () => [{ run: measureSync }],
};

export const players: Scenario = {
  summary:
    "the reference players' lag behind a room, as our speakers and under the reference server",
  isExtra: true,
  servers: ["pulseaudio"],
  // Their lag grows by 2 ms a second at first, and no window matches until it has stopped.
  timing: { runs: 1, settleSeconds: 50, measureSeconds: 10 },
  trials: () =>
    [true, false].map((isOurs) => ({
      label: isOurs ? "our server" : "the reference server",
      run: (stage, timing) => measurePlayers(stage, timing, isOurs),
    })),
};

export const crowd: Scenario = {
  summary: `CPU and the growth of memory while ${SPEAKERS} speakers play`,
  isExtra: true,
  servers: ["pipewire"],
  timing: { runs: 1, settleSeconds: 30, measureSeconds: 60 },
  trials: () => [{ run: measureCrowd }],
};
