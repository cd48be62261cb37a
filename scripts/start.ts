// `npm start`: installs what this situation needs, builds, and runs Roomtone.

import { readdir } from "node:fs/promises";
import { parseArgs } from "node:util";
import { installedServerKind } from "../src/main/app/demo/private-server";
import { acceptsConnections } from "../src/main/app/demo/probe";
import { listCardDevices } from "../src/main/outputs/portaudio/alsa-cards";
import { installPackages, readSystem } from "./setup/apt";
import { packagesToStart } from "./setup/packages";
import { exitCodeOf, run, runScript } from "./setup/run";

async function hasRunningServer(): Promise<boolean> {
  if (process.env.PULSE_SERVER) return true;
  const runtime = process.env.XDG_RUNTIME_DIR || `/run/user/${process.getuid?.()}`;
  const sockets = [`${runtime}/pulse/native`, "/run/audio/pulse.sock", "/run/pulse/native"];
  return (await Promise.all(sockets.map(acceptsConnections))).includes(true);
}

function needsPortAudio(args: string[], hasServer: boolean): boolean {
  const { backend } = parseArgs({
    args,
    strict: false,
    options: { backend: { type: "string" } },
  }).values;
  if (backend === "pulse") return false;
  return backend === "portaudio" || (!hasServer && listCardDevices().length > 0);
}

await runScript(async () => {
  const args = process.argv.slice(2);
  const system = await readSystem();
  if (system) {
    const hasDisplay = Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
    const hasServer = await hasRunningServer();
    const usesPortAudio = !args.includes("--demo") && needsPortAudio(args, hasServer);
    const runsDemo = args.includes("--demo") || !(hasServer || usesPortAudio);
    const fonts = await readdir("/usr/share/fonts").catch((): string[] => []);
    await installPackages(
      system,
      packagesToStart(system, {
        opensWindow: hasDisplay && !args.includes("--headless"),
        hasFont: fonts.includes("truetype") || fonts.includes("opentype"),
        lacksServer: runsDemo && !installedServerKind(),
        usesPortAudio,
      }),
    );
  }
  await run("npm", ["run", "--silent", "build"]);
  return exitCodeOf(process.execPath, ["dist/roomtone.js", "--demo-fallback", ...args]);
});
