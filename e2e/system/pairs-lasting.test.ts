import { execFile } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { startRecording } from "../support/recording";
import { sine, SOUND_SERVERS } from "../support/sound-server";
import { Rig, sounding, STEREO, writeConfig } from "./pairs-rig";

const NAME = `Mum's "big" room \\ #1 & $HOME=é 居間\\`;
const PAIRS = [
  { channels: STEREO, name: "Hall" },
  { channels: ["rear-left", "rear-right"], name: NAME },
];
const CARD_MODULE =
  "module-null-sink sink_name=card channels=8 channel_map=front-left,front-right,rear-left,rear-right,front-center,lfe,side-left,side-right sink_properties=device.serial=Acme_71";

describe.each(SOUND_SERVERS)("pairs that last on %s", (kind) => {
  let rig: Rig;
  let rooms: Record<string, string>;
  beforeAll(async () => {
    rig = await Rig.start(kind, (server) => {
      // PulseAudio has no other way to keep an app's stream from the default output.
      if (kind === "pulseaudio") writeConfig(server, "pulse/daemon.conf", "rescue-streams = no\n");
    });
    await rig.addOther();
    await rig.plug();
    await rig.app.client.send({ type: "pair/apply", card: "card", pairs: PAIRS });
    rooms = await rig.rooms();
  });
  afterAll(() => rig.stop());

  it("lets no sample reach another output when the card goes, and returns with it", async () => {
    const sink = await rig.sinkOf("Hall");
    const other = await startRecording(rig.server, "other");
    const card = await startRecording(rig.server, "card");
    const playback = rig.server.paplay(sink, sine({ seconds: 30 }));
    await card.until((window) => sounding(window).length > 0);
    await card.stop();
    await rig.card.remove();
    await expect.poll(() => rig.rooms()).toEqual({});
    await other.take(0.5);
    await rig.plug("card_2");
    await expect.poll(() => rig.rooms()).toEqual(rooms);
    await other.take(0.2);
    await Promise.all([playback.stop(), other.stop()]);
    expect(sounding(other.all())).toEqual([]);
    await rig.expectOn(sink, [0, 1]);
  });

  it("brings back only the pairs that fit a narrower layout, and says why", async () => {
    await rig.card.remove();
    await rig.plug("card_2", STEREO);
    await expect.poll(() => rig.rooms()).toEqual({ Hall: rooms.Hall });
    expect((await rig.app.status()).cards[0]?.pairs[1]?.problem).toContain("no channel rear-left");
  });

  it("waits for a card that comes late after a restart of the server", async () => {
    await rig.server.restart();
    await rig.addOther();
    await expect.poll(async () => (await rig.app.room("other"))?.present).toBe(true);
    expect(await rig.descriptions()).toEqual([]);
    await rig.plug();
    await expect.poll(() => rig.rooms()).toEqual(rooms);
    await rig.expectOn(await rig.sinkOf(NAME), [2, 3]);
  });

  it("leaves its pairs at quit and takes them up again, even with no settings", async () => {
    const modules = await rig.modules();
    await rig.app.stop();
    rmSync(join(rig.server.env.XDG_CONFIG_HOME, "roomtone/settings.json"));
    await rig.launch();
    expect(await rig.modules()).toEqual(modules);
    expect(await rig.rooms()).toEqual(rooms);
    expect((await rig.app.status()).cards[0]?.pairs).toMatchObject(
      PAIRS.map((pair) => ({ ...pair, owner: "roomtone" })),
    );
  });

  it("keeps pairs without Roomtone, card or no card, and removes every trace", async () => {
    const { server } = rig;
    const original = `.include /etc/pulse/default.pa\n# Mine\nload-module ${CARD_MODULE}`;
    const path =
      kind === "pulseaudio"
        ? writeConfig(server, "pulse/default.pa", original)
        : join(server.env.XDG_CONFIG_HOME, "pipewire/pipewire-pulse.conf.d/00-roomtone-pairs.conf");
    const sink = await rig.sinkOf(NAME);
    const printed = await rig.app.run("keep", "card", "on");
    const written = readFileSync(path, "utf8");
    expect(printed).toContain(written);
    await rig.app.stop();

    if (kind === "pulseaudio") writeFileSync(path, written.replace("load-module module-null", "#"));
    await server.restart();
    await rig.addOther();
    if (kind === "pulseaudio") {
      expect(await rig.descriptions()).toEqual([]);
      writeFileSync(path, written);
    } else {
      const other = await startRecording(server, "other");
      const playback = server.paplay(sink, sine({ seconds: 30 }));
      await other.take(0.5);
      await rig.plug();
      const card = await startRecording(server, "card");
      await card.until((window) => sounding(window).join() === "2,3");
      await Promise.all([playback.stop(), other.stop(), card.stop()]);
      expect(sounding(other.all())).toEqual([]);
      const command = `pulse.cmd = [ { cmd = "load-module" args = "${CARD_MODULE}" } ]`;
      writeConfig(server, "pipewire/pipewire-pulse.conf.d/10-card.conf", command);
    }

    await server.restart();
    await expect.poll(() => rig.descriptions()).toEqual(["Hall", NAME]);
    await rig.expectOn(sink, [2, 3], "card");
    const modules = await rig.modules();
    await rig.launch();
    expect(await rig.modules()).toEqual(modules);
    expect((await rig.app.status()).cards[0]?.kept).toBe(true);
    await rig.app.client.send({ type: "room/rename", room: "Hall", name: "Landing" });
    await expect.poll(() => readFileSync(path, "utf8")).toContain("Landing");

    await rig.app.client.send({ type: "pair/unsplit", card: "card" });
    expect(await rig.modules()).toEqual([]);
    expect(existsSync(path) ? readFileSync(path, "utf8") : null).toBe(
      kind === "pulseaudio" ? original : null,
    );
  });
});

it("reaches the last channels of a 64-channel interface on PipeWire", async () => {
  const positions = Array.from({ length: 64 }, (_, index) => `AUX${index}`).join(",");
  const rig = await Rig.start("pipewire", (server) => {
    const node = `factory.name = support.null-audio-sink node.name = studio media.class = Audio/Sink audio.channels = 64 audio.position = "${positions}"`;
    const text = `context.objects = [ { factory = adapter args = { ${node} } } ]`;
    writeConfig(server, "pipewire/pipewire.conf.d/studio.conf", text);
  });
  onTestFinished(() => rig.stop());
  expect((await rig.app.status()).cards[0]?.proposed).toHaveLength(32);

  /** libpulse cannot record these channels, so PipeWire's own recorder does. */
  const soundingDuring = async (action: () => Promise<unknown>): Promise<number[]> => {
    const properties = "{ stream.capture.sink = true stream.dont-remix = true node.name = meter }";
    const format = ["--format=f32", "--channels=64", `--channel-map=${positions}`];
    const recorder = promisify(execFile)(
      "pw-record",
      ["--target=studio", `--properties=${properties}`, ...format, "-"],
      { env: { ...process.env, ...rig.server.env }, encoding: "buffer", maxBuffer: Infinity },
    );
    onTestFinished(() => void recorder.child.kill());
    await new Promise((resolve) => recorder.child.stdout?.once("data", resolve));
    await action();
    recorder.child.kill("SIGINT");
    const { stdout } = await recorder.catch((ended: { stdout: Buffer }) => ended);
    // PipeWire 1.4 begins with the header of an AU file, which says where the samples start.
    const data = stdout.subarray(
      stdout.toString("latin1", 0, 4) === "dns." ? stdout.readUInt32LE(4) : 0,
    );
    const samples = new Float32Array(Uint8Array.from(data).buffer, 0, data.length >> 2);
    const heard = new Set<number>();
    for (const [index, sample] of samples.entries()) if (sample !== 0) heard.add(index % 64);
    return [...heard];
  };

  const channels = ["aux63", "aux40"];
  const tone = (): Promise<void> =>
    rig.app.client.send({ type: "pair/test", card: "studio", channels });
  expect(await soundingDuring(tone)).toEqual([63, 40]);
  const pairs = [
    { channels: ["aux30", "aux31"], name: "Booth" },
    { channels: ["aux62", "aux63"], name: "Stage" },
  ];
  await rig.app.client.send({ type: "pair/apply", card: "studio", pairs });
  expect(Object.keys(await rig.rooms())).toEqual(["Booth", "Stage"]);
  const sinks = [await rig.sinkOf("Booth"), await rig.sinkOf("Stage")];
  const play = (): Promise<unknown> =>
    Promise.all(sinks.map((sink) => rig.server.paplay(sink, sine({ seconds: 0.5 })).done));
  expect((await soundingDuring(play)).sort((a, b) => a - b)).toEqual([30, 31, 62, 63]);

  await rig.app.client.send({ type: "group/create", name: "Both", rooms: ["Booth", "Stage"] });
  const group = (await rig.app.group("Both"))?.sink ?? null;
  const asRooms = (): Promise<void> => rig.server.paplay(group, sine({ seconds: 1.5 })).done;
  expect((await soundingDuring(asRooms)).sort((a, b) => a - b)).toEqual([30, 31, 62, 63]);
});
