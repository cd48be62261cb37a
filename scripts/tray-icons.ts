// Renders the tray's SVG icons to PNG, which is all that Electron's tray takes.
// After a build: xvfb-run -a npx tsx scripts/tray-icons.ts

import { mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startDesktop } from "../e2e/window/desktop";

const FOLDER = new URL("../assets/tray/", import.meta.url);
/** Panels scale it down, and the usual 16 and 24 both divide it. */
const SIDE = 48;

// A runtime folder of its own keeps it from meeting a Roomtone that is running.
const runtime = await mkdtemp(join(tmpdir(), "roomtone-icons-"));
const { electron, page } = await startDesktop({ XDG_RUNTIME_DIR: runtime }, { demo: true });
try {
  for (const name of (await readdir(FOLDER)).filter((file) => file.endsWith(".svg"))) {
    const svg = await readFile(new URL(name, FOLDER), "base64");
    const png = await page.evaluate<string>(`(async () => {
      const image = Object.assign(new Image(), { src: "data:image/svg+xml;base64,${svg}" });
      await image.decode();
      const canvas = Object.assign(document.createElement("canvas"), { width: ${SIDE}, height: ${SIDE} });
      canvas.getContext("2d").drawImage(image, 0, 0, ${SIDE}, ${SIDE});
      return canvas.toDataURL().split(",")[1];
    })()`);
    await writeFile(new URL(name.replace(/svg$/, "png"), FOLDER), png, "base64");
  }
} finally {
  await electron.close();
  await rm(runtime, { recursive: true, force: true });
}
