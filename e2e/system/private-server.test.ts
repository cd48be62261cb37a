import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { startPrivateServer, type ServerKind } from "../../src/main/app/demo/private-server";
import { FLOOR_DB, peakDb, skew, tone } from "../support/measure";
import { startRecording } from "../support/recording";
import { noise, sine, SOUND_SERVERS, startSoundServer } from "../support/sound-server";

async function start(kind: ServerKind, userConfig = false) {
  const server = await startSoundServer(kind, { userConfig });
  onTestFinished(server.stop);
  return server;
}

/** A file of /proc for each process whose environment names the folder. */
function processesIn(directory: string, file = "comm"): string[] {
  return readdirSync("/proc").flatMap((pid) => {
    try {
      const isOurs = readFileSync(`/proc/${pid}/environ`, "latin1").includes(directory);
      return isOurs ? readFileSync(`/proc/${pid}/${file}`, "latin1") : [];
    } catch {
      return [];
    }
  });
}

describe.each(SOUND_SERVERS)("a private %s", (kind) => {
  it("plays a pair's sine on that pair's channels alone", async () => {
    const server = await start(kind);
    await server.addCard({ name: "card" });
    await server.addFourPairs("card");
    const recording = await startRecording(server, "card");
    onTestFinished(recording.stop);

    const playback = server.paplay("pair2", sine({ seconds: 30 }));
    await recording.until((window) => tone(window[2]!, recording.rate).glitches === 0);
    const audio = await recording.take(0.5);
    const peaksDb = audio.map((channel) => Math.round(peakDb(channel)));
    expect(peaksDb).toEqual([0, 1, 2, 3, 4, 5, 6, 7].map((n) => (n >> 1 === 1 ? -6 : FLOOR_DB)));
    expect(tone(audio[3]!, recording.rate).frequencyHz).toBeCloseTo(997, 1);

    await playback.stop();
    await recording.until((window) => peakDb(window[2]!) === FLOOR_DB);
  });

  it("makes a card with the format and properties asked for, and removes it", async () => {
    const server = await start(kind);
    const card = await server.addCard({
      name: "dac",
      channelMap: ["front-left", "front-right"],
      properties: { "device.description": "Große Stube", "device.serial": "A 1" },
    });
    const listing = await server.pactl("list", "sinks");
    expect(listing).toContain("Description: Große Stube\n");
    expect(listing).toContain('device.serial = "A 1"');

    const recording = await startRecording(server, "dac");
    onTestFinished(recording.stop);
    server.paplay("dac", noise({ seconds: 30 }));
    await recording.until(([left]) => peakDb(left!) > -20);
    const [left, right] = await recording.take(0.5);
    expect(skew(left!, right!, recording.rate).maxUs).toBeLessThan(0.01);

    await card.remove();
    expect(await server.sinkNames()).not.toContain("dac");
  });

  it("comes back at the same address with the user's config, and without hardware", async () => {
    const server = await start(kind, true);
    const [file, text] =
      kind === "pulseaudio"
        ? [
            "pulse/default.pa",
            ".include /etc/pulse/default.pa\nload-module module-null-sink sink_name=kept\n",
          ]
        : [
            "pipewire/pipewire-pulse.conf.d/kept.conf",
            'pulse.cmd = [{ cmd = "load-module" args = "module-null-sink sink_name=kept" }]\n',
          ];
    const path = join(server.env.XDG_CONFIG_HOME, file);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);

    await server.kill();
    await expect(server.pactl("info")).rejects.toThrow("Connection");
    await server.restart();
    await expect.poll(server.sinkNames).toEqual(["kept"]);
    const loadedCode = processesIn(server.directory, "maps").join("");
    expect(loadedCode).toMatch(/libpulsecore|libwireplumber/);
    expect(loadedCode).not.toMatch(/module-(udev|alsa|blue)|libspa-(alsa|bluez5|v4l2|libcamera)/);
  });

  it("leaves no process and no file when stopped", async () => {
    const server = await start(kind);
    expect(processesIn(server.directory)).toContain(`${kind}\n`);
    await server.stop();
    expect(processesIn(server.directory)).toEqual([]);
    expect(existsSync(server.directory)).toBe(false);
  });

  it("leaves no process and no file when its owner is killed", async () => {
    const script = `
      const { startPrivateServer } = await import("./src/main/app/demo/private-server.ts");
      console.log((await startPrivateServer({ kind: "${kind}" })).directory);`;
    const owner = spawn(process.execPath, ["--import=tsx", "--input-type=module", "-e", script]);
    onTestFinished(() => void owner.kill("SIGKILL"));
    const directory = String(await once(owner.stdout, "data")).trim();
    expect(processesIn(directory)).toContain(`${kind}\n`);
    owner.kill("SIGKILL");
    await expect.poll(() => processesIn(directory)).toEqual([]);
    await expect.poll(() => existsSync(directory)).toBe(false);
  });
});

it("names the packages to install when there is no sound server", async () => {
  vi.stubEnv("PATH", "");
  onTestFinished(() => void vi.unstubAllEnvs());
  await expect(startPrivateServer()).rejects.toThrow(/pulseaudio, or pipewire, pipewire-pulse/);
});
