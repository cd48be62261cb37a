// Makes the manual's pictures, each on a private sound server.
// After a build: xvfb-run -a npx tsx scripts/screenshot.ts

import { startSoundServer } from "../e2e/support/sound-server";
import { startDesktop } from "../e2e/window/desktop";
import { pictureFirstRun } from "./screenshots/first-run";
import { pictureHouse } from "./screenshots/house";

for (const picture of [pictureFirstRun, pictureHouse]) {
  const sound = await startSoundServer("pulseaudio");
  try {
    const app = await startDesktop(sound.env);
    await picture(app, sound).finally(() => app.electron.close());
  } finally {
    await sound.stop();
  }
}
