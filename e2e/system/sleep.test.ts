import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { referencePython } from "../../scripts/setup/python";
import { startRoomtone } from "../support/roomtone";
import { sine, startSoundServer } from "../support/sound-server";

const LOGIND = fileURLToPath(new URL("../support/logind.py", import.meta.url));

it.each([
  ["252", "block"],
  ["257", "block-weak"],
])("under systemd %s takes the lock that leaves Suspend to the user: %s", async (version, mode) => {
  const sound = await startSoundServer("pulseaudio");
  onTestFinished(sound.stop);
  await sound.addCard({ name: "den", channelMap: ["left", "right"] });
  const logind = spawn(await referencePython(), [LOGIND, version], { env: sound.env });
  onTestFinished(() => void logind.kill());
  const locks: string[] = [];
  createInterface(logind.stdout).on("line", (line) => locks.push(line));
  await expect.poll(() => locks).toEqual(["ready"]);
  const app = await startRoomtone(sound.env);
  onTestFinished(() => app.stop().then(() => {}));

  await app.client.send({ type: "group/create", name: "House", rooms: ["den"] });
  sound.paplay((await app.group("House"))!.sink, sine({ seconds: 20 }));
  await expect.poll(() => locks).toEqual(["ready", `held sleep Roomtone ${mode}`]);
  if (version !== "257") return;
  await app.client.send({ type: "mute/set", target: "den", muted: true });
  await expect.poll(() => locks.at(-1)).toBe("released");
});
