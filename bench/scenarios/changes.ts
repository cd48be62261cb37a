// Changes that another program makes on the sound server, timed until a watcher has them.

import { setTimeout as delay } from "node:timers/promises";
import { nowUs } from "../../src/main/base/clock";
import { formatModuleArguments } from "../../src/main/outputs/module-arguments";
import { PulseConnection } from "../../src/native/pulse/connection";
import { PulseOperations } from "../../src/native/pulse/operations";
import type { AppState } from "../../src/shared/state";
import { pass } from "../progress";
import type { Reading } from "../report/results";
import { startConnected } from "../rig/roomtone";
import type { Stage } from "../rig/stage";
import type { Scenario, Timing } from "./scenario";

const ROOMS = 32;
const PAUSE_MS = 200;

async function measureChanges(stage: Stage, timing: Timing): Promise<Reading[]> {
  while (stage.pairs.length < ROOMS) await stage.addCard();
  const { source, app } = await startConnected(stage);
  await source.play("mixed");
  const connection = await PulseConnection.open(stage.server.address);
  stage.atEnd(() => connection.close());
  const operations = new PulseOperations(connection);
  await pass("settling", timing.settleSeconds);

  async function msUntil(
    change: () => Promise<unknown>,
    shows: (state: AppState) => boolean,
  ): Promise<number> {
    let changedUs: number | undefined;
    for await (const state of app.client.watch()) {
      if (changedUs !== undefined && shows(state)) return (nowUs() - changedUs) / 1000;
      if (changedUs !== undefined) continue;
      changedUs = nowUs();
      await change();
    }
    throw new Error("Roomtone has stopped.");
  }

  const readings: Reading[] = [];
  const endMs = performance.now() + timing.measureSeconds * 1000;
  for (let round = 0; performance.now() < endMs; round++) {
    const [pair, muted] = [stage.pairs[0]!, round % 2 === 0];
    const shownMs = await msUntil(
      () => operations.setSinkMute(pair, muted),
      ({ mixer }) =>
        mixer.outputs.some(({ id, ...output }) => id === pair && output.muted === muted),
    );
    const sink = `extra${round}`;
    let module = 0;
    const roomMs = await msUntil(
      async () => {
        const argument = formatModuleArguments({ sink_name: sink });
        module = await operations.loadModule("module-null-sink", argument);
      },
      ({ rooms }) => rooms.some((room) => room.sink === sink),
    );
    readings.push({ metric: "changeShown", value: shownMs }, { metric: "newRoom", value: roomMs });
    await operations.unloadModule(module);
    await delay(PAUSE_MS);
    await app.client.send({ type: "room/forget", room: sink }).catch(() => {});
    await delay(PAUSE_MS);
  }
  return readings;
}

export const changes: Scenario = {
  summary: `from another program's change to the state, while ${ROOMS} rooms play`,
  timing: { runs: 1, settleSeconds: 5, measureSeconds: 15 },
  trials: () => [{ run: measureChanges }],
};
