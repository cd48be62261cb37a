// PortAudio through ALSA's pulse plug-in: the rooms of one device, and four devices of their own.

import { alsaOn, type AlsaDevice } from "../../e2e/support/alsa";
import { judge } from "../analysis/judge";
import { pass, until } from "../progress";
import { startRecorder } from "../rig/recorder";
import { HEADLESS, startInstance } from "../rig/roomtone";
import { startSource } from "../rig/source";
import { FIRST_CARD, type Stage } from "../rig/stage";
import type { Scenario, Trial } from "./scenario";
import { worstSkew } from "./worst";

function trial(
  metric: "portAudioSkew" | "portAudioDeviceSkew",
  devicesOf: (stage: Stage) => AlsaDevice[],
): Trial {
  return {
    async run(stage, timing) {
      const recorder = await startRecorder(stage);
      const source = await startSource(stage);
      const devices = devicesOf(stage);
      const app = await startInstance(stage, source.server.url, {
        command: [...HEADLESS, "--backend=portaudio"],
        env: alsaOn(stage.server, devices).env,
        pairs: devices.map(({ name }) => `portaudio:${name}`),
      });
      for (const { name } of devices.filter(({ channels }) => channels))
        await app.run("split", name);
      for (const { id } of (await app.status()).rooms) await app.run("volume", id, "100");
      await until(
        "the rooms",
        () => source.server.players().filter(({ ready }) => ready).length === stage.pairs.length,
      );
      await source.play("mixed");
      await pass("settling", timing.settleSeconds);
      const take = await recorder.take(timing.measureSeconds);
      await Promise.all([recorder.stop(), app.stop()]);
      return [{ metric, ...worstSkew(await judge("skewBetweenRooms", take)) }];
    },
  };
}

export const portaudio: Scenario = {
  summary: "skew through PortAudio, within a device and between devices",
  timing: { runs: 3, settleSeconds: 45, measureSeconds: 30 },
  trials: () => [
    trial("portAudioSkew", () => [{ name: "card", sink: FIRST_CARD, channels: 8 }]),
    trial("portAudioDeviceSkew", ({ pairs }) => pairs.map((sink) => ({ name: sink, sink }))),
  ],
};
