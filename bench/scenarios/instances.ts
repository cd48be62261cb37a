// Two Roomtones with two pairs of one card each, so that one recording shows both.

import { judge } from "../analysis/judge";
import { pass } from "../progress";
import { DELAY_MS, JITTER_MS, startDelayProxy, wifiDelayMs } from "../rig/delay-proxy";
import { startRecorder } from "../rig/recorder";
import { startInstance } from "../rig/roomtone";
import { startSource, type Source } from "../rig/source";
import type { Stage } from "../rig/stage";
import type { Scenario, Timing, Trial } from "./scenario";
import { worstSkew } from "./worst";

const TIMING: Timing = { runs: 1, settleSeconds: 30, measureSeconds: 20 };

async function throughProxy(stage: Stage, { server }: Source): Promise<string> {
  const proxy = await startDelayProxy(server.port, wifiDelayMs);
  stage.atEnd(proxy.stop);
  return server.url.replace(`:${server.port}`, `:${proxy.port}`);
}

function twoInstances(metric: "instanceSkew" | "networkSkew"): Trial {
  return {
    async run(stage, timing) {
      const recorder = await startRecorder(stage);
      const source = await startSource(stage);
      const url = metric === "networkSkew" ? await throughProxy(stage, source) : source.server.url;
      const apps = [
        await startInstance(stage, url, { name: "first", pairs: stage.pairs.slice(0, 2) }),
        await startInstance(stage, url, { name: "second", pairs: stage.pairs.slice(2) }),
      ];
      await source.untilReady(stage.pairs.length);
      await source.play("mixed");
      await pass("settling", timing.settleSeconds);
      const take = await recorder.take(timing.measureSeconds);
      await Promise.all([recorder, ...apps].map(({ stop }) => stop()));

      return [{ metric, ...worstSkew(await judge("skewBetweenRooms", take)) }];
    },
  };
}

export const instances: Scenario = {
  summary: "skew between two instances that share only the server",
  timing: TIMING,
  trials: () => [twoInstances("instanceSkew")],
};

export const network: Scenario = {
  summary: `the same through a proxy that delays by ${DELAY_MS} ± ${JITTER_MS} ms each way`,
  timing: TIMING,
  trials: () => [twoInstances("networkSkew")],
};
