// `npm run test:arm`: runs the build on Debian 13's 32-bit and 64-bit ARM under qemu-user, and
// judges a recording of what it plays.

import { cp, mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { peakDb } from "../e2e/support/measure";
import { startRecording } from "../e2e/support/recording";
import { startRoomtone } from "../e2e/support/roomtone";
import { startSoundServer } from "../e2e/support/sound-server";
import { dependencies } from "../package.json";
import { messageOf } from "../src/main/base/errors";
import { cached } from "./setup/cache";
import { debianMirrors, unpackDebian13 } from "./setup/debian-13";
import { outputOf, runScript, shellQuote } from "./setup/run";
import { prepareTests } from "./test-runner";

const PROCESSORS = [
  { debian: "armhf", node: "arm", qemu: "qemu-arm" },
  { debian: "arm64", node: "arm64", qemu: "qemu-aarch64" },
];
/** Where a click of the click track peaks at volume 100. */
const CLICK_DB = -6.6;
const PATIENCE_MS = 90_000;

type Processor = (typeof PROCESSORS)[number];

/** A Debian 13 with Node, libpulse and koffi for that processor, and a `node` that runs it. */
async function unpack(root: string, { debian, node, qemu }: Processor): Promise<void> {
  console.error(`Unpacking Debian 13 for ${debian} into the cache.`);
  const packages = ["nodejs", "libpulse0", "base-files"];
  await unpackDebian13(root, { mirrors: await debianMirrors(), packages, architecture: debian });
  for (const name of ["koffi", `@koromix/koffi-linux-${node}`]) {
    const folder = join(root, "app/node_modules", name);
    await mkdir(folder, { recursive: true });
    const pack = [
      "pack",
      "--silent",
      `--pack-destination=${root}`,
      `${name}@${dependencies.koffi}`,
    ];
    const archive = join(root, (await outputOf("npm", pack)).trim());
    await outputOf("tar", ["-xzf", archive, "-C", folder, "--strip-components=1"]);
  }
  const command = [qemu, "-L", root, join(root, "usr/bin/node")].map(shellQuote).join(" ");
  await writeFile(join(root, "node"), `#!/bin/sh\nexec ${command} "$@"\n`, { mode: 0o755 });
}

async function check(processor: Processor): Promise<void> {
  const name = `debian-${processor.debian}-koffi-${dependencies.koffi}`;
  const node = await cached(name, "node", (root) => unpack(root, processor));
  const folder = join(dirname(node), "app");
  for (const file of ["dist", "package.json"])
    await cp(file, join(folder, file), { recursive: true });

  const sound = await startSoundServer("pulseaudio");
  try {
    await sound.addCard({ name: "den", channelMap: ["left", "right"] });
    const recording = await startRecording(sound, "den");
    const app = await startRoomtone(sound.env, {
      command: [node, join(folder, "dist/roomtone.js")],
    });
    try {
      await app.client.send({ type: "volume/set", target: "den", volume: 100 });
      await app.client.send({ type: "room/clicks", rooms: ["den"] });
      for (let click = 0; click < 3; click++) {
        await recording.until(([left]) => Math.abs(peakDb(left!) - CLICK_DB) < 0.3, PATIENCE_MS);
      }
    } finally {
      await Promise.all([app.stop(), recording.stop()]);
    }
  } finally {
    await sound.stop();
  }
}

await runScript(async () => {
  Object.assign(process.env, await prepareTests(["qemu-user"]));
  let failures = 0;
  for (const processor of PROCESSORS) {
    const problem = await check(processor).then(() => null, messageOf);
    console.error(`${processor.debian}: ${problem === null ? "plays" : `FAILED. ${problem}`}`);
    if (problem !== null) failures++;
  }
  return Math.min(1, failures);
});
