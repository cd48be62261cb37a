import { spawn } from "node:child_process";
import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { afterEach, beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { STEREO } from "../support/channel-maps";
import { playsAt, untilReady, withRecording } from "../support/house";
import { startNetwork, type Host } from "../support/network";
import { startReferenceServer } from "../support/reference-server";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { SOUND_SERVERS, startSoundServer, type SoundServer } from "../support/sound-server";

describe.each(SOUND_SERVERS)("rooms on %s", (kind) => {
  let server: SoundServer;
  let app: Roomtone;
  const sinksOfRooms = async (): Promise<string[]> =>
    (await app.status()).rooms.filter(({ present }) => present).map(({ sink }) => sink);

  beforeEach(async () => {
    server = await startSoundServer(kind);
    return () => server.stop();
  });
  afterEach(() => app.stop());

  it("makes a room of each output, but not of the dummy or of a master with pairs", async () => {
    app = await startRoomtone(server.env);
    expect(await sinksOfRooms()).toEqual([]);
    await server.addCard({ name: "card" });
    await expect.poll(sinksOfRooms).toEqual(["card"]);
    expect(await app.room("card")).toMatchObject({ volume: 100, muted: false, delayMs: 0 });

    const pairs = await server.addFourPairs("card");
    await expect.poll(sinksOfRooms).toEqual(["pair1", "pair2", "pair3", "pair4"]);
    await app.run("room", "switch", "card", "on");
    await app.run("room", "switch", "pair1", "off");
    expect(await sinksOfRooms()).toEqual(["card", "pair2", "pair3", "pair4"]);

    expect((await app.attempt("room", "forget", "pair4")).stderr).toMatch(/is plugged in/);
    await pairs[3]!.remove();
    await expect.poll(() => app.room("pair4")).toMatchObject({ present: false });
    await app.run("room", "forget", "pair4");
    expect(await app.room("pair4")).toBeUndefined();
  });

  it("keeps two identical DACs in their own rooms when they come up in the other order", async () => {
    const dac = (name: string, port: string) =>
      server.addCard({
        name,
        channelMap: STEREO,
        properties: {
          "device.description": "USB DAC",
          "device.serial": "Acme_USB_DAC",
          "device.bus_path": `pci-0000:00:14.0-usb-0:${port}:1.0`,
        },
      });
    app = await startRoomtone(server.env);
    const first = [await dac("dac", "1"), await dac("dac.2", "2")];
    await expect.poll(sinksOfRooms).toEqual(["dac", "dac.2"]);
    await app.run("room", "rename", "dac", "Büro");
    await app.run("room", "rename", "dac.2", "寝室");
    await app.run("volume", "寝室", "7");
    await app.run("volume", "Büro", "60");
    await app.run("delay", "寝室", "120");
    await app.run("mute", "Büro", "on");
    const [office, bedroom] = (await app.status()).rooms;
    await app.run("quit");

    for (const sink of first) await sink.remove();
    await dac("dac", "2");
    await dac("dac.2", "1");
    app = await startRoomtone(server.env);
    expect((await app.status()).rooms).toEqual([
      { ...office, name: "Büro", muted: true, sink: "dac.2" },
      { ...bedroom, name: "寝室", volume: 7, delayMs: 120, sink: "dac" },
    ]);
  });

  it("offers the native format, and keeps a pairing across a restart", async () => {
    await server.addCard({ name: "dac", channelMap: STEREO, rate: 96_000, format: "s16le" });
    const reference = await startReferenceServer({ pairedOnly: true });
    try {
      const args = ["--server", `127.0.0.1:${reference.port}`];
      app = await startRoomtone(server.env, { args });
      await expect.poll(() => app.room("dac")).toMatchObject({ activity: "unapproved" });
      const token = await app.run("token", "dac");
      await reference.command(`pair ${token}`);
      await expect.poll(() => app.room("dac")).toMatchObject({ server: { paired: true } });
      await app.stop();

      app = await startRoomtone(server.env, { args });
      await expect.poll(() => app.room("dac")).toMatchObject({ activity: "ready" });
      await untilReady(reference, 1);
      expect(reference.players()).toMatchObject([{ paired: true }]);
      // PipeWire 0.3 makes every null sink a float one.
      const bits = (await server.pactl("list", "short", "sinks")).includes("s16le") ? 16 : 24;
      expect(reference.players()[0]?.formats[0]).toBe(`flac:96000:${bits}:2`);
      await reference.command("play sine");
      await withRecording(server, "dac", (recording) => recording.until(playsAt([50])));

      const folder = join(server.env.XDG_CONFIG_HOME, "roomtone");
      expect((await stat(join(folder, "keys.json"))).mode & 0o777).toBe(0o600);
      const secrets = (await readFile(join(folder, "keys.json"), "utf8")).matchAll(
        /"(?:privateKey|pairingPsk|psk)": "(.+)"/g,
      );
      const shown = app.output() + (await app.run("status", "--json"));
      const leaked = Array.from(secrets, ([, secret]) => shown.includes(secret!));
      expect(leaked).toEqual([false, false, false]);
    } finally {
      await reference.stop();
    }
  });

  it("is discovered and played to by a server on another host, past a Docker interface", async () => {
    await server.addCard({ name: "card" });
    await server.addFourPairs("card");
    const network = await startNetwork();
    const { prefix, address } = network.second;
    const reference = await startReferenceServer({ prefix, host: address, mdns: true });
    try {
      app = await startRoomtone(server.env, { prefix: network.first.prefix });
      await untilReady(reference, 4);
      await reference.command("play sine");
      await withRecording(server, "card", (card) => card.until(playsAt([50, 50, 50, 50])));
      expect(reference.nonCompliance).toEqual([]);
    } finally {
      await Promise.all([app.stop(), reference.stop()]);
      await network.stop();
    }
  });
});

it("leaves unicast mDNS queries to the system's own responder", async () => {
  const [server, network] = await Promise.all([startSoundServer("pulseaudio"), startNetwork()]);
  onTestFinished(() => Promise.all([server.stop(), network.stop()]).then(() => {}));
  await server.addCard({ name: "card" });
  const nodeOn = ({ prefix: [program, ...prefix] }: Host, script: string) => {
    const socket = 'const socket = dgram.createSocket({ type: "udp4", reuseAddr: true });';
    const child = spawn(program, [...prefix, process.execPath, "-e", socket + script]);
    onTestFinished(() => void child.kill());
    const lines: string[] = [];
    createInterface(child.stdout).on("line", (line) => lines.push(line));
    return lines;
  };
  // As avahi does, which starts before Roomtone.
  const heard = nodeOn(
    network.first,
    `socket.on("message", (data) => console.log(String(data) === "query" ? "query" : "multicast"));
    socket.bind(5353, () => {
      socket.addMembership("224.0.0.251", "${network.first.address}");
      console.log("listening");
    });`,
  );
  await expect.poll(() => heard).toContain("listening");
  const app = await startRoomtone(server.env, { prefix: network.first.prefix });
  onTestFinished(() => app.stop().then(() => {}));
  await expect.poll(() => heard).toContain("multicast");

  nodeOn(network.second, `socket.send("query", 5353, "${network.first.address}");`);
  await expect.poll(() => heard).toContain("query");
});
