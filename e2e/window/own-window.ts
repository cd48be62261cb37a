// For tests that leave traces in settings or config, or that need PipeWire.

import type { ServerKind } from "../../src/main/app/demo/private-server";
import { startSoundServer, type SoundServer } from "../support/sound-server";
import { startDesktop, type Desktop } from "./desktop";
import { expect, test as shared } from "./fixtures";

type Launch = (kind: ServerKind) => Promise<{ sound: SoundServer; app: Desktop }>;

export const test = shared.extend<{ launch: Launch }>({
  // oxlint-disable-next-line no-empty-pattern -- Playwright reads the dependencies from it.
  async launch({}, provide) {
    const stops: (() => Promise<void>)[] = [];
    const errors: Error[] = [];
    await provide(async (kind) => {
      const sound = await startSoundServer(kind, { userConfig: true });
      stops.unshift(sound.stop);
      const app = await startDesktop(sound.env);
      stops.unshift(() => app.electron.close());
      app.page.on("pageerror", (error) => errors.push(error));
      return { sound, app };
    });
    for (const stop of stops) await stop();
    expect(errors).toEqual([]);
  },
});
