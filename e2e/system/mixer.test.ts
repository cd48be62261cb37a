import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import type { CommandOf } from "../../src/shared/commands";
import { METER_POLL_MS, type MeterLevels, type MixerState } from "../../src/shared/mixer";
import { STEREO } from "../support/channel-maps";
import { peakDb, tone } from "../support/measure";
import { startRecording, type Audio } from "../support/recording";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { sine, SOUND_SERVERS, startSoundServer, type SoundServer } from "../support/sound-server";
import { judgeSound } from "../support/stalls";

const TONE = sine({ seconds: 60 });
/** The tone's peak, which is -6 dB. */
const PEAK = 0.5;

function sounding(audio: Audio): string {
  return audio.flatMap((samples, channel) => (peakDb(samples) > -90 ? channel : [])).join();
}

describe.each(SOUND_SERVERS)("the mixer on %s", (kind) => {
  let server: SoundServer;
  let roomtone: Roomtone;
  let players: ChildProcess[] = [];

  const mixer = async (): Promise<MixerState> => (await roomtone.status()).mixer;
  const roomId = async (name: string) => (await roomtone.room(name))?.id ?? "";
  const places = async () => (await mixer()).apps.map(({ place }) => place?.name);
  const short = async (what: string) =>
    (await server.pactl("list", "short", what)).split("\n").filter(Boolean);
  const percents = async (...args: string[]) =>
    Array.from((await server.pactl(...args)).matchAll(/(\d+)%/g), ([, value]) => Number(value));
  const meterStreams = async () =>
    (await server.pactl("list", "source-outputs")).split('media.name = "Level meter"').length - 1;
  const addSink = (name: string) =>
    server.addCard({ name, channelMap: STEREO, properties: { "device.description": name } });

  async function playTone(sink: string): Promise<string> {
    const playback = server.paplay(sink, TONE);
    onTestFinished(() => playback.stop());
    await expect.poll(async () => (await mixer()).apps[0]?.place).toBeTruthy();
    return (await mixer()).apps[0]?.id ?? "";
  }

  /** A silent stream. It names its sink, so that the server's own memory of the app has no say. */
  function startRadio(): void {
    const args = ["--raw", "--client-name=Radio", "--stream-name=The news", "--device=den"];
    const env = { ...process.env, ...server.playerEnv };
    players.push(spawn("paplay", [...args, "--latency-msec=100", "/dev/zero"], { env }));
  }

  /** PipeWire lists a stream a moment before it plays. */
  async function startRadioInDen(): Promise<void> {
    startRadio();
    await expect.poll(mixer).toMatchObject({ apps: [{ place: { name: "den" }, playing: true }] });
  }

  async function stopPlayers(): Promise<void> {
    for (const player of players) player.kill("SIGKILL");
    players = [];
    await expect.poll(places).toEqual([]);
  }

  /** Polls as the window does. */
  function watchMeters(request: Omit<CommandOf<"mixer/meters/read">, "type">) {
    let levels: MeterLevels | undefined;
    const timer = setInterval(() => {
      void roomtone.client
        .send({ type: "mixer/meters/read", ...request })
        .then((answer) => (levels = answer));
    }, METER_POLL_MS);
    const stop = () => clearInterval(timer);
    onTestFinished(stop);
    return { levels: () => levels, stop };
  }

  beforeAll(async () => {
    server = await startSoundServer(kind);
    await server.addCard({ name: "card" });
    for (const [name, channels] of [
      ["front", STEREO],
      ["rear", ["rear-left", "rear-right"]],
    ] as const) {
      const properties = { "device.description": name };
      await server.addPair({ name, master: "card", channels, properties });
    }
    await addSink("den");
    await addSink("wire");
    await server.pactl(
      "load-module",
      "module-remap-source",
      "source_name=mic",
      "master=wire.monitor",
    );
    await server.pactl("set-default-sink", "den");
    // PipeWire 1.4 shows no change to a virtual device that has never run.
    const env = { ...process.env, ...server.env };
    const listener = spawn("parec", ["--device=mic", "--latency-msec=20"], { env });
    await once(listener.stdout, "data");
    listener.kill();
    await server.paplay("wire", sine({ seconds: 0.1 })).done;
    roomtone = await startRoomtone(server.env);
    await roomtone.client.send({ type: "group/create", name: "Both", rooms: ["front", "rear"] });
    await roomtone.client.send({ type: "volume/set", target: "Both", volume: 100 });
  });

  afterAll(async () => {
    await roomtone?.stop();
    await server?.stop();
  });

  afterEach(() => {
    for (const player of players) player.kill("SIGKILL");
  });

  it("lists an app, and sets its volume and mute before it replies", async () => {
    await startRadioInDen();
    const { client } = roomtone;
    await Promise.all(
      [90, 70, 40].map((volume) => client.send({ type: "mixer/app/volume", app: "radio", volume })),
    );
    await client.send({ type: "mixer/app/mute", app: "Radio", muted: true });
    expect((await mixer()).apps).toMatchObject([
      { name: "Radio", title: "The news", volume: 40, muted: true, playing: true },
    ]);
    expect(await server.pactl("list", "sink-inputs")).toMatch(/Mute: yes\s+Volume: [^\n]* 40%/);
    expect(await roomtone.run("app", "list")).toMatch(
      /^\d+ +Radio +40 +Playing in den, muted, The news$/,
    );
    await stopPlayers();
  });

  it("moves an app to a room and to a group, whose writer is no app", async () => {
    const recording = await startRecording(server, "card");
    onTestFinished(recording.stop);
    const app = await playTone("den");
    await roomtone.run("app", "move", app, "rear");
    expect(await places()).toEqual(["rear"]);
    await recording.until((audio) => sounding(audio) === "2,3");
    await roomtone.client.send({ type: "mixer/app/move", app, place: "Both" });
    await recording.until((audio) => sounding(audio) === "0,1,2,3");
    expect((await mixer()).apps).toMatchObject([{ place: { kind: "group", name: "Both" } }]);

    const lines = roomtone.client.watch()[Symbol.asyncIterator]();
    await lines.next();
    await roomtone.client.send({ type: "volume/set", target: "Both", volume: 50 });
    const sink = (await roomtone.group("Both"))?.sink ?? "";
    await expect.poll(() => percents("get-sink-volume", sink)).toEqual([50, 50]);
    await roomtone.client.send({ type: "volume/set", target: "Both", volume: 100 });
    for (const level of [50, 100]) {
      // The group's latency may change in between.
      let state = (await lines.next()).value;
      while (state.groups[0].level !== level) state = (await lines.next()).value;
      const { groups, mixer: now } = state;
      expect([groups[0].level, now.outputs[1]]).toMatchObject([
        level,
        { id: "front", volume: level },
      ]);
    }
    await lines.return?.();
  });

  it("sends a remembered app to its place, again after a replug, but not against a move", async () => {
    await stopPlayers();
    let porch = await addSink("porch");
    onTestFinished(async () => {
      if ((await server.sinkNames()).includes("porch")) await porch.remove();
    });
    const replug = async () => {
      await porch.remove();
      await expect.poll(async () => (await mixer()).remembered[0]?.available).toBe(false);
      porch = await addSink("porch");
      await expect.poll(async () => (await mixer()).remembered[0]?.available).toBe(true);
    };
    startRadio();
    await expect.poll(places).toEqual(["den"]);
    await roomtone.run("app", "move", "Radio", "porch", "--always");
    startRadio();
    await expect.poll(places).toEqual(["porch", "porch"]);

    const [first = "", second = ""] = (await mixer()).apps.map(({ id }) => id);
    await roomtone.client.send({ type: "mixer/app/move", app: first, place: "front" });
    await replug();
    await expect.poll(places).toEqual(["front", "porch"]);

    // PipeWire 1.4 can lose the move of a client that leaves at once.
    const moved = () => server.pactl("move-sink-input", second, "rear").then(places);
    await expect.poll(moved, { interval: 200 }).toEqual(["front", "rear"]);
    startRadio();
    await expect.poll(places).toEqual(["front", "rear", "porch"]);

    await stopPlayers();
    await roomtone.client.send({ type: "mixer/app/forget", app: "radio" });
    expect((await mixer()).remembered).toEqual([]);
  });

  it.each([
    ["output", "sink", "wire"],
    ["input", "source", "mic"],
  ] as const)("controls an %s, keeping its channels' proportions", async (kind, noun, device) => {
    const { client } = roomtone;
    const state = async () => (await mixer())[`${kind}s`].find(({ id }) => id === device);
    const volumes = () => percents(`get-${noun}-volume`, device);
    await server.pactl(`set-${noun}-volume`, device, "80%", "40%");
    await expect.poll(state).toMatchObject({ volume: 80, balance: -50 });
    for (const volume of [0, 60])
      await client.send({ type: "mixer/device/volume", kind, device, volume });
    expect(await volumes()).toEqual([60, 30]);
    await client.send({ type: "mixer/device/balance", kind, device, balance: 25 });
    expect(await volumes()).toEqual([45, 60]);
    for (const position of STEREO) {
      await client.send({ type: "mixer/device/channel", kind, device, position, volume: 100 });
    }
    await client.send({ type: "mixer/device/mute", kind, device, muted: true });
    await client.send({ type: "mixer/device/default", kind, device });
    expect(await state()).toMatchObject({ volume: 100, balance: 0, muted: true, isDefault: true });
    expect(await server.pactl(`get-${noun}-mute`, device)).toBe("Mute: yes");
    expect(await server.pactl(`get-default-${noun}`)).toBe(device);
    await client.send({ type: "mixer/device/mute", kind, device, muted: false });
  });

  it("leaves out monitors and the sinks of groups", async () => {
    const { outputs, inputs } = await mixer();
    expect(outputs.map(({ id }) => id).toSorted()).toEqual([
      "card",
      "den",
      "front",
      "rear",
      "wire",
    ]);
    expect(inputs.map(({ id }) => id)).toEqual(["mic"]);
  });

  it("refuses what is not there in one line, and changes nothing", async () => {
    await startRadioInDen();
    const before = await mixer();
    const den = { kind: "output", device: "den" } as const;
    for (const [command, error] of [
      [{ type: "mixer/app/move", app: "TV", place: "den" }, 'No app named "TV" is playing'],
      [{ type: "mixer/app/remember", app: "Radio", place: "Moon" }, 'output named "Moon"'],
      [{ type: "mixer/app/move", app: "Radio", place: "porch" }, "porch is unplugged"],
      [{ type: "mixer/app/forget", app: "Radio" }, 'No place is remembered for "Radio"'],
      [{ type: "mixer/app/volume", app: "Radio", volume: 151 }, "from 0 to 150"],
      [{ type: "mixer/device/channel", ...den, position: "lfe", volume: 1 }, 'no channel "lfe"'],
      [{ type: "mixer/device/port", ...den, port: "jack" }, 'den has no port named "jack"'],
      [{ type: "mixer/card/profile", card: "usb", profile: "off" }, 'no card named "usb"'],
      [{ type: "mixer/layout/move", target: "den", before: "Moon" }, 'group named "Moon"'],
    ] as const) {
      await expect(roomtone.client.send(command)).rejects.toThrow(error);
    }
    expect(await mixer()).toEqual(before);
    await stopPlayers();
  });

  it("meters rooms of one card with one stream, and leaves the tone whole", async () => {
    const recording = await startRecording(server, "card");
    onTestFinished(recording.stop);
    const [front, rear] = [await roomId("front"), await roomId("rear")];
    const group = (await roomtone.group("Both"))?.id ?? "";
    const app = await playTone("rear");
    await recording.until((audio) => sounding(audio) === "2,3");
    const near = expect.closeTo(PEAK, 1);

    await judgeSound(recording, async () => {
      const from = recording.frames;
      const outputs = ["rear", "card"];
      const meters = watchMeters({ rooms: [front, rear], groups: [group], outputs, apps: [app] });
      await expect.poll(meters.levels).toEqual({
        rooms: { [front]: 0, [rear]: near },
        groups: { [group]: near },
        outputs: { rear: near, card: near },
        apps: { [app]: near },
        inputs: {},
      });
      expect(await meterStreams()).toBe(2);
      meters.stop();
      await expect.poll(meterStreams).toBe(0);
      await recording.take(0.2);
      expect(tone(recording.all(from)[2]!, recording.rate).glitches).toBe(0);
    });
  });

  it("meters a microphone", async () => {
    await stopPlayers();
    await playTone("wire");
    const meters = watchMeters({ inputs: ["mic"] });
    await expect.poll(() => meters.levels()?.inputs.mic).toBeCloseTo(PEAK, 1);
  });

  it("closes the meter of an output that falls silent, though it is still polled", async () => {
    await stopPlayers();
    await expect.poll(meterStreams).toBe(0);
    startRadio();
    watchMeters({ outputs: ["den"] });
    await expect.poll(meterStreams).toBe(1);
    await stopPlayers();
    await expect.poll(meterStreams).toBe(0);
    expect((await short("sinks")).find((line) => line.includes("den"))).not.toContain("RUNNING");
  });

  it("keeps the layout over a restart, and leaves volumes and defaults as they were", async () => {
    const { client } = roomtone;
    // The room of a passing sink would not outlast the restart.
    if (await roomtone.room("porch")) await client.send({ type: "room/forget", room: "porch" });
    await client.send({ type: "mixer/layout/move", target: "rear", before: "Both" });
    await client.send({ type: "mixer/layout/hide", target: "den", hidden: true });
    await client.send({ type: "mixer/layout/hide", target: "front", hidden: true });
    await client.send({ type: "mixer/layout/pin", target: "front", pinned: true });
    const { layout } = await mixer();
    expect(layout.order[0]).toBe(await roomId("rear"));
    expect(layout).toMatchObject({
      pinned: [await roomId("front")],
      hidden: [await roomId("den")],
    });
    await roomtone.stop();

    await server.pactl("set-sink-volume", "card", "83%");
    await server.pactl("set-sink-volume", "rear", "71%", "52%");
    await server.pactl("set-sink-mute", "den", "1");
    await server.pactl("set-source-volume", "mic", "37%");
    const settings = async () => {
      const lists = ["sinks", "sources"].map((what) => server.pactl("list", what));
      const entries = (await Promise.all(lists)).flatMap((text) => text.split("\n\n"));
      const foreign = entries.filter((entry) => !entry.includes("Name: roomtone_group_"));
      const text = [...foreign, await server.pactl("info")].join("\n");
      return text.match(/^\s*(Name|Mute|Volume|Default Sink|Default Source): .*/gm);
    };
    await expect.poll(() => percents("get-source-volume", "mic")).toEqual([37, 37]);
    const before = await settings();

    roomtone = await startRoomtone(server.env);
    expect((await mixer()).layout).toEqual(layout);
    await playTone((await roomtone.group("Both"))?.sink ?? "");
    const rear = await roomId("rear");
    const meters = watchMeters({ rooms: [rear], inputs: ["mic"] });
    await expect.poll(() => meters.levels()?.rooms[rear]).toBeGreaterThan(0.01);
    meters.stop();
    expect(await settings()).toEqual(before);
    await roomtone.stop();
    expect(await settings()).toEqual(before);
  });
});
