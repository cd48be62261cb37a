// What we write takes effect on a real server after its restart.

import { execFile, spawn } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, it, onTestFinished } from "vitest";
import { applyEdits, undoEdits } from "../../src/main/features/sound-config/file-edits";
import { planPulseBlock } from "../../src/main/features/sound-config/pulse-script";
import { SoundSettings } from "../../src/main/features/sound-config/sound-settings";
import { STEREO } from "../support/channel-maps";
import { FLOOR_DB, peakDb } from "../support/measure";
import { startRecording } from "../support/recording";
import { sine, startSoundServer, type SoundServer } from "../support/sound-server";

const ODD_APP = 'Küche "音" \\ } #';

interface DumpedObject {
  id: number;
  type: string;
  info?: { props?: Record<string, unknown> };
}

async function startPipeWire() {
  const server = await startSoundServer("pipewire");
  onTestFinished(server.stop);
  const env = { PATH: process.env.PATH, LC_ALL: "C.UTF-8", ...server.env };
  const version = /PipeWire ([\d.]+)/.exec(await server.pactl("info"))?.[1] ?? null;
  const settings = new SoundSettings({
    env,
    soundServer: () => ({ connected: true, kind: "pipewire", version, problem: null }),
  });
  const run = async (tool: string, ...args: string[]) =>
    (await promisify(execFile)(tool, args, { env, maxBuffer: 2 ** 24 })).stdout;

  /** Starts an app, and gives the named stream's properties and the node that it gets linked to. */
  async function launch(stream: string, tool: string, ...args: string[]) {
    const app = spawn(tool, args, { env, stdio: ["pipe", "ignore", "ignore"] });
    onTestFinished(() => void app.kill());
    let found: { properties?: Record<string, unknown>; peer?: unknown } = {};
    const look = async () => {
      const objects = JSON.parse(await run("pw-dump")) as DumpedObject[];
      const propertiesOf = (id: unknown) => objects.find((other) => other.id === id)?.info?.props;
      for (const { info } of objects.filter(({ type }) => type.endsWith(":Link"))) {
        const ends = ["output", "input"].map((end) =>
          propertiesOf(info?.props?.[`link.${end}.node`]),
        );
        const own = ends.findIndex((end) => end?.["media.name"] === stream);
        if (own >= 0) found = { properties: ends[own], peer: ends[1 - own]?.["node.name"] };
      }
      return found.peer;
    };
    await expect.poll(() => look()).toBeDefined();
    return found;
  }
  return { server, settings, run, launch };
}

async function rearPeakDb(server: SoundServer): Promise<number> {
  const recording = await startRecording(server, "card");
  onTestFinished(recording.stop);
  const playback = server.paplay("card", sine({ seconds: 30 }));
  await recording.until(([left]) => peakDb(left!) > -20);
  const audio = await recording.take(0.1);
  await Promise.all([playback.stop(), recording.stop()]);
  return peakDb(audio[2]!);
}

describe("on PipeWire", () => {
  it("every setting holds after a restart, and none after a reset", async () => {
    const { server, settings, run, launch } = await startPipeWire();
    const clock = () => run("pw-metadata", "-n", "settings");
    const untouched = await clock();
    const report = await settings.apply({
      clockRate: 44100,
      allowedRates: [44100, 96000],
      quantum: 2048,
      resampleQuality: 10,
      upmix: "simple",
      appRules: [
        { app: ODD_APP, sink: "kitchen", blockVolume: true },
        { app: "pw-cat", sink: "kitchen", blockVolume: false },
      ],
    });
    expect(report).toMatchObject({ restartNeeded: true, problems: [] });
    expect(await clock()).toBe(untouched);

    await server.restart();
    expect((await settings.read()).restartNeeded).toBe(false);
    const changed = await clock();
    expect(changed).toContain("'clock.rate' value:'44100'");
    expect(changed).toContain("'clock.allowed-rates' value:'[ 44100, 96000 ]'");
    expect(changed).toContain("'clock.quantum' value:'2048'");

    await server.addCard({ name: "card" });
    await server.addCard({ name: "kitchen", channelMap: STEREO });
    await server.pactl("set-default-sink", "card");
    await expect.poll(() => server.pactl("get-default-sink")).toBe("card");
    expect(await rearPeakDb(server)).toBeGreaterThan(-20);

    const pulseApp = (stream: string, ...args: string[]) =>
      launch(stream, "pacat", `--client-name=${ODD_APP}`, `--stream-name=${stream}`, ...args);
    const ruled = { peer: "kitchen", properties: { "resample.quality": 10 } };
    expect(await pulseApp("anywhere", "/dev/zero")).toMatchObject(ruled);
    expect((await pulseApp("choosing", "--device=card", "/dev/zero")).peer).toBe("card");
    expect((await pulseApp("recording", "--record")).peer).toBe("card");

    const nativeApp = (mode: string, file: string) => launch(file, "pw-cat", mode, file);
    const silence = join(server.directory, "silence.au");
    writeFileSync(silence, silentAu(20));
    expect(await nativeApp("--playback", silence)).toMatchObject(ruled);
    expect((await nativeApp("--record", join(server.directory, "taken.wav"))).peer).toBe("card");

    const turnDown = await server
      .pactl(`--client-name=${ODD_APP}`, "set-sink-volume", "kitchen", "50%")
      .then(
        () => "allowed",
        () => "refused",
      );
    expect(turnDown).toBe(report.appRules.blockVolumeUnavailable ? "allowed" : "refused");

    expect(await settings.reset()).toMatchObject({ ownFiles: [], restartNeeded: true });
    await server.restart();
    expect(await clock()).toBe(untouched);
  });

  it("upmixing can be turned off, and overrides and a ban on modules are as we report", async () => {
    const { server, settings, run } = await startPipeWire();
    const theirs = (program: string, text: string) => {
      const folder = join(server.env.XDG_CONFIG_HOME, "pipewire", `${program}.conf.d`);
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, "99-mine.conf"), text);
      return join(folder, "99-mine.conf");
    };
    const file = theirs("pipewire", "context.properties = { default.clock.rate = 96000 }");
    theirs(
      "pipewire-pulse",
      `pulse.cmd = [ { cmd = load-module args = "module-null-sink sink_name=card channels=4 channel_map=${STEREO.join()},rear-left,rear-right" } ]
       pulse.properties = { pulse.allow-module-loading = false }`,
    );
    const report = await settings.apply({ clockRate: 44100, upmix: "off" });
    expect(report.settings[0]).toMatchObject({ key: "clockRate", overriddenBy: { file, line: 1 } });

    await server.restart();
    expect(await run("pw-metadata", "-n", "settings")).toContain("'clock.rate' value:'96000'");
    expect(await rearPeakDb(server)).toBe(FLOOR_DB);
    const [loading] = await Promise.allSettled([server.pactl("load-module", "module-null-sink")]);
    expect(loading.status).toBe(report.moduleLoading.forbidden ? "rejected" : "fulfilled");
  });
});

describe("on PulseAudio", () => {
  it("a block in default.pa runs at the next start, even past a line that fails", async () => {
    const server = await startSoundServer("pulseaudio", { userConfig: true });
    onTestFinished(server.stop);
    const edit = await planPulseBlock(server.env, [
      "load-module module-remap-sink sink_name=pair master=absent",
      "load-module module-null-sink sink_name=kept",
    ]);
    await applyEdits([edit]);
    await server.restart();
    expect(await server.sinkNames()).toContain("kept");
    await undoEdits([edit]);
    await server.restart();
    expect(await server.sinkNames()).not.toContain("kept");
  });
});

/** A sound file in the format with the shortest header: 16-bit mono at 8 kHz. */
function silentAu(seconds: number): Buffer {
  const file = Buffer.alloc(24 + seconds * 16_000);
  file.write(".snd");
  [24, file.length - 24, 3, 8000, 1].forEach((field, index) =>
    file.writeUInt32BE(field, 4 + 4 * index),
  );
  return file;
}
