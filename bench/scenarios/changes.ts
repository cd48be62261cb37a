// Changes that another program makes on the sound server, timed until a watcher has them.

import { setTimeout as delay } from "node:timers/promises";
import { serialize } from "node:v8";
import { nowUs } from "../../src/main/base/clock";
import { formatModuleArguments } from "../../src/main/outputs/module-arguments";
import { PulseConnection } from "../../src/native/pulse/connection";
import { PulseOperations } from "../../src/native/pulse/operations";
import { patchBetween } from "../../src/shared/patch";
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

  const before = await app.status();
  await app.client.send({ type: "volume/step", target: stage.pairs[1]!, step: -1 });
  await delay(PAUSE_MS);
  // Electron sends a message as V8 serializes it.
  const value = serialize(patchBetween(before, await app.status())).length / 1000;
  const readings: Reading[] = [{ metric: "sliderBytes", value }];
  const endMs = performance.now() + timing.measureSeconds * 1000;
  for (let round = 0; performance.now() < endMs; round++) {
    // A card, since PipeWire 1.4 does not report the mute of a pair that no stream has woken.
    const [card, muted] = [stage.cards[0]!, round % 2 === 0];
    const shownMs = await msUntil(
      () => operations.setSinkMute(card, muted),
      ({ mixer }) =>
        mixer.outputs.some(({ id, ...output }) => id === card && output.muted === muted),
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
  timing: { runs: 1, settleSeconds: 5, measureSeconds: 8 },
  trials: () => [{ run: measureChanges }],
};
