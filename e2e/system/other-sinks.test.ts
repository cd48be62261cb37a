// Sinks that other programs and people have made, as they are found on real desktops.

import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { STEREO } from "../support/channel-maps";
import { isSilent, untilReady, withRecording } from "../support/house";
import { peakDb } from "../support/measure";
import type { Audio, Recording } from "../support/recording";
import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { sine, SOUND_SERVERS, startSoundServer, type SoundServer } from "../support/sound-server";

const RATE = 48_000;
/** The same as the server's `play stereo`. */
const [LEFT, RIGHT] = [600, 1500].map((frequencyHz) =>
  sine({ seconds: 20, frequencyHz, peakDb: 20 * Math.log10(0.5) }),
);
const APP_SOUND = { ...LEFT!, rightAt: RIGHT!.sampleAt };

/** For each channel, the amplitude of the left tone and of the right, in hundredths of theirs. */
function mixOf(window: Audio): number[][] {
  return window.map((samples) =>
    [600, 1500].map((hz) => {
      let [re, im] = [0, 0];
      samples.forEach((sample, at) => {
        re += sample * Math.cos((2 * Math.PI * hz * at) / RATE);
        im += sample * Math.sin((2 * Math.PI * hz * at) / RATE);
      });
      return Math.round((400 * Math.hypot(re, im)) / samples.length);
    }),
  );
}

/** The mix, once it is the same in three stretches running. */
async function steadyMix(recording: Recording): Promise<number[][]> {
  const thirds = (window: Audio) =>
    [0, 1, 2].map((third) =>
      mixOf(window.map((samples) => samples.subarray(third * 4800, (third + 1) * 4800))),
    );
  const isSteady = (window: Audio) =>
    // The first few samples of a sound, at the very end, would pass for a steady mix of nothing.
    mixOf(window).flat().some(Boolean) && new Set(thirds(window).map(String)).size === 1;
  return thirds(await recording.until(isSteady, undefined, 0.3))[0]!;
}

describe.each(SOUND_SERVERS)("other programs' sinks on %s", (kind) => {
  let server: SoundServer;
  let reference: ReferenceServer;
  let app: Roomtone;
  let cleanUps: (() => unknown)[] = [];

  async function addOutput(name: string, channelMap?: string[]) {
    const sink = await server.addCard({ name, channelMap });
    cleanUps.unshift(() => sink.remove().catch(() => {}));
    return sink;
  }

  async function load(module: string, ...args: string[]) {
    const index = await server.pactl("load-module", module, ...args);
    cleanUps.unshift(() => server.pactl("unload-module", index).catch(() => {}));
  }

  function loadNative(module: string, args: object) {
    cleanUps.unshift(
      server.launch("pw-cli", "-m", "load-module", module, JSON.stringify(args)).stop,
    );
  }

  async function playIn(sink: string, signal = "stereo") {
    await expect.poll(() => app.room(sink)).toMatchObject({ activity: "ready" });
    await app.client.send({ type: "volume/set", target: sink, volume: 100 });
    await reference.command(`play ${signal} ${(await app.room(sink))!.clientId}`);
  }

  const hear = (sink: string) => withRecording(server, sink, steadyMix);

  beforeAll(async () => {
    [server, reference] = await Promise.all([startSoundServer(kind), startReferenceServer()]);
    await server.addCard({ name: "elsewhere", channelMap: STEREO });
    await server.pactl("set-default-sink", "elsewhere");
    app = await startRoomtone(server.env, { args: ["--server", reference.url] });
    await untilReady(reference, 1);
  });

  afterEach(async () => {
    await reference.command("stop");
    for (const cleanUp of cleanUps) await cleanUp();
    cleanUps = [];
  });

  afterAll(async () => {
    await app.stop();
    await Promise.all([reference.stop(), server.stop()]);
    expect(reference.nonCompliance).toEqual([]);
  });

  it.for([
    ["both", STEREO, "channels=2 channel_map=mono,mono"],
    ["mono", STEREO, "channels=1 channel_map=mono"],
    ["left", STEREO, "channels=1 channel_map=mono master_channel_map=front-left remix=no"],
    [
      "swap",
      STEREO,
      "channels=2 channel_map=front-left,front-right master_channel_map=front-right,front-left",
    ],
    [
      "rear",
      undefined,
      "channels=2 channel_map=rear-left,rear-right master_channel_map=rear-left,rear-right remix=no",
    ],
    [
      "wide",
      undefined,
      "channels=2 channel_map=front-left,front-right master_channel_map=front-left,front-right",
    ],
    [
      "twice",
      undefined,
      "channels=4 channel_map=front-left,front-right,front-left,front-right master_channel_map=front-left,front-right,side-left,side-right remix=no",
    ],
  ] as const)("sounds on the remap %s as an app does", async ([name, channelMap, maps]) => {
    await addOutput(`under_${name}`, channelMap && [...channelMap]);
    await load(
      "module-remap-sink",
      `sink_name=${name}`,
      `master=under_${name}`,
      ...maps.split(" "),
    );
    await withRecording(server, `under_${name}`, async (recording) => {
      await expect.poll(server.sinkNames).toContain(name);
      if (name === "rear" && kind === "pipewire" && !(await server.isEarlyPipeWire())) {
        // An app is not heard there at all, which is no model for a room.
        await playIn(name);
        const heard = (await steadyMix(recording)).map((mix) => mix.map((part) => part > 90));
        expect(heard.flat().flatMap((is, at) => (is ? at : []))).toEqual([4, 7]);
        return;
      }
      const playback = server.paplay(name, APP_SOUND);
      const ofApp = await steadyMix(recording);
      await playback.stop();
      await recording.until((window) => window.every(isSilent));
      await playIn(name);
      expect(await steadyMix(recording)).toEqual(ofApp);
    });
  });

  it("plays on under a virtual sink that lies on the whole output", async () => {
    await addOutput("study", STEREO);
    await playIn("study");
    await expect.poll(() => app.room("study")).toMatchObject({ activity: "playing" });
    await load("module-remap-sink", "sink_name=chat", "master=study");
    await expect.poll(() => app.room("chat")).toBeDefined();
    expect(await app.room("study")).toMatchObject({ activity: "playing" });
    expect(await hear("study")).toEqual([
      [100, 0],
      [0, 100],
    ]);
  });

  it("is silent everywhere when the output at the end of a chain goes, says why, and comes back", async () => {
    const end = await addOutput("end", STEREO);
    await addOutput("chain", STEREO);
    await load(
      "module-remap-sink",
      "sink_name=middle",
      "master=end",
      "channels=2",
      "channel_map=mono,mono",
    );
    await expect.poll(server.sinkNames).toContain("middle");
    await load("module-loopback", "source=chain.monitor", "sink=middle", "latency_msec=30");
    await playIn("chain");
    await hear("end");
    await withRecording(server, "elsewhere", async (recording) => {
      await end.remove();
      await expect.poll(() => app.room("chain")).toMatchObject({ present: false });
      await recording.take(1);
      // What was inside the chain by then is beyond recall, but nothing more goes in.
      const [left] = recording.all();
      expect(left!.filter(Boolean).length / RATE).toBeLessThan(0.1);
    });
    expect((await app.attempt("doctor", "chain")).stdout).toMatch(
      /It (has lost|plays to) (middle|end)/,
    );
  });

  it("gets the new native format in mid-song, without leaving the server", async () => {
    const properties = { "device.bus": "bluetooth", "device.string": "02:00:00:00:00:01" };
    const call = await server.addCard({
      name: "call",
      rate: 16_000,
      channelMap: ["mono"],
      properties,
    });
    await playIn("call", "sine");
    await expect
      .poll(() => app.room("call"))
      .toMatchObject({ streamFormat: { sampleRate: 16_000 } });
    await call.remove();
    cleanUps.push((await server.addCard({ name: "music", channelMap: STEREO, properties })).remove);
    await expect
      .poll(() => app.room("music"))
      .toMatchObject({ activity: "playing", streamFormat: { sampleRate: 48_000 } });
  });

  it("says why a group's sink is no room", async () => {
    await app.run("group", "create", "Why", "elsewhere");
    cleanUps.push(() => app.run("group", "delete", "Why"));
    expect(await app.run("doctor", (await app.group("Why"))!.sink!)).toContain(
      "It is the sink of a group",
    );
  });

  if (kind !== "pipewire") return;

  const link = async (from: string, to: string, ...flags: string[]) => {
    for (const side of ["FL", "FR"]) {
      await expect
        .poll(() =>
          server.run("pw-link", ...flags, `${from}:monitor_${side}`, `${to}:playback_${side}`),
        )
        .toBe("");
    }
  };

  it("silences a room behind a filter within two quanta when its output goes", async () => {
    const sink = (name: string) => ({
      "node.name": name,
      "media.class": "Audio/Sink",
      "audio.position": "[FL,FR]",
    });
    let end = await addOutput("behind", STEREO);
    loadNative("libpipewire-module-filter-chain", {
      "filter.graph": { nodes: [{ type: "builtin", name: "copy", label: "copy" }] },
      "capture.props": sink("eq"),
      "playback.props": {
        "target.object": "behind",
        "node.passive": true,
        "audio.position": "[FL,FR]",
      },
    });
    await playIn("eq");
    await withRecording(server, "elsewhere", async (recording) => {
      for (let round = 0; round < 5; round++) {
        await hear("behind");
        const start = recording.frames;
        await end.remove();
        await expect.poll(() => app.room("eq")).toMatchObject({ present: false });
        await recording.take(0.5);
        // WirePlumber relinks the filter to the default output, and nothing can forbid that from outside.
        for (const samples of recording.all(start))
          expect(samples.filter(Boolean).length).toBeLessThanOrEqual(2 * 1024);
        expect((await recording.take(0.3)).every(isSilent)).toBe(true);
        end = await addOutput("behind", STEREO);
      }
      await hear("behind");
      expect((await recording.take(0.3)).every(isSilent)).toBe(true);
    });
  });

  it("makes a room of each output that WirePlumber splits off a studio interface", async () => {
    const hidden = {
      "factory.name": "support.null-audio-sink",
      "node.name": "interface",
      "media.class": "Audio/Sink/Internal",
      "audio.position": "AUX0,AUX1,AUX2,AUX3",
      "object.linger": true,
    };
    await server.run("pw-cli", "create-node", "adapter", JSON.stringify(hidden));
    for (const [line, position] of [
      ["Line1", "[AUX0,AUX1]"],
      ["Line2", "[AUX2,AUX3]"],
    ]) {
      loadNative("libpipewire-module-loopback", {
        "capture.props": {
          "node.name": line,
          "media.class": "Audio/Sink",
          "node.virtual": false,
          "audio.position": "[FL,FR]",
          "device.profile.name": `HiFi: ${line}: sink`,
          "device.serial": "Acme_Interface",
        },
        "playback.props": {
          "media.class": "Stream/Output/Audio/Internal",
          "audio.position": position,
          "stream.dont-remix": true,
          "node.passive": true,
          "target.object": "interface",
        },
      });
    }
    await expect.poll(() => app.room("Line1")).toMatchObject({ present: true });
    await playIn("Line2");
    expect(await hear("Line2")).toEqual([
      [100, 0],
      [0, 100],
    ]);
  });

  it("plays once when another program asks for its stream to be moved", async () => {
    await addOutput("desk", STEREO);
    await addOutput("effects", STEREO);
    await link("effects", "desk");
    await playIn("desk");
    await hear("desk");
    const property = async (list: string, text: string, key: string) => {
      const entry = (await server.pactl("list", list))
        .split("\n\n")
        .find((one) => one.includes(text));
      return new RegExp(`${key} = "(\\d+)"`).exec(entry!)![1]!;
    };
    const stream = await property(
      "sink-inputs",
      `Sink: ${await property("sinks", "Name: desk", "object.serial")}\n`,
      "object.id",
    );
    await server.run(
      "pw-metadata",
      stream,
      "target.object",
      await property("sinks", "Name: effects", "object.serial"),
      "Spa:Id",
    );
    await withRecording(server, "effects", async (recording) => {
      expect(peakDb((await recording.take(1.5))[0]!)).toBeLessThan(-150);
    });
  });

  it("plays what is linked straight into a group's sink, and stops recording afterwards", async () => {
    await addOutput("den", STEREO);
    await addOutput("linked", STEREO);
    await expect.poll(() => app.room("den")).toBeDefined();
    await app.run("volume", "den", "100");
    await app.run("group", "create", "House", "den");
    cleanUps.unshift(() => app.run("group", "delete", "House"));
    const group = (await app.group("House"))!.sink!;
    cleanUps.unshift(server.paplay("linked", APP_SOUND).stop);
    await link("linked", group);
    // While a group finds its pace, its pitch is off by enough to cost a few per cent here.
    const [full, none] = [expect.closeTo(100, -1), expect.closeTo(0, -1)];
    expect(await hear("den")).toEqual([
      [full, none],
      [none, full],
    ]);
    await link("linked", group, "--disconnect");
    await expect.poll(() => server.pactl("list", "source-outputs")).not.toContain('"Group"');
  });
});
