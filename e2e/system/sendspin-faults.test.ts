import { execFile } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { peakDb, tone } from "../support/measure";
import { startNetwork, type Network } from "../support/network";
import { startRecording, type Audio, type Recording } from "../support/recording";
import {
  startReferenceServer,
  type ReferenceOptions,
  type ReferenceServer,
} from "../support/reference-server";
import { startRoomtone } from "../support/roomtone";
import { startSoundServer, type SoundServer } from "../support/sound-server";

/** The reference tone at a new room's volume. */
const TONE_DB = -24.08;
const UNUSED_ADDRESS = "192.168.77.9";

let sound: SoundServer;
let network: Network;
let recording: Recording;

const leftOf = ([left]: Audio) => left ?? Float32Array.of(0);
const silence = () => recording.until((window) => peakDb(leftOf(window)) < -100);

function hear(hertz: number) {
  return recording.until((window) => {
    const { glitches, frequencyHz } = tone(leftOf(window), recording.rate);
    return glitches === 0 && Math.abs(frequencyHz - hertz) < 5;
  });
}

async function startServer(options: ReferenceOptions) {
  const { address, prefix } = network.second;
  const server = await startReferenceServer({ host: address, prefix, ...options });
  onTestFinished(() => server.kill());
  return server;
}

async function startApp(options: { args?: string[]; nodeArgs?: string[] }) {
  const folder = await mkdtemp(join(tmpdir(), "roomtone-faults-"));
  const env = { ...sound.env, XDG_CONFIG_HOME: folder };
  const app = await startRoomtone(env, { ...options, prefix: network.first.prefix });
  onTestFinished(async () => {
    await app.stop();
    await rm(folder, { recursive: true });
  });
  return app;
}

async function play(server: ReferenceServer, hertz: number) {
  await expect.poll(() => server.players().find(({ name }) => name === "Den")?.ready).toBe(true);
  await server.command(`play sine ${hertz} Den`);
  await hear(hertz);
}

beforeAll(async () => {
  [sound, network] = await Promise.all([startSoundServer("pulseaudio"), startNetwork()]);
  for (const name of ["Den", "Hall"]) {
    const properties = { "device.description": name };
    await sound.addCard({ name, channelMap: ["front-left", "front-right"], properties });
  }
  recording = await startRecording(sound, "Den");
});

afterAll(async () => {
  await recording?.stop();
  await Promise.all([sound?.stop(), network?.stop()]);
});

it("finds a server past a dead address, and again after it is killed and after it hangs", async () => {
  const first = await startServer({});
  const addresses = [UNUSED_ADDRESS, network.second.address].map((address) => ({
    address,
    family: 4,
  }));
  const resolver = `import dns from "node:dns";
    dns.lookup = (_name, _options, done) => setImmediate(done, null, ${JSON.stringify(addresses)});`;
  const app = await startApp({
    args: ["--server", `music.test:${first.port}`],
    nodeArgs: ["--import", `data:text/javascript,${encodeURIComponent(resolver)}`],
  });
  const fromFrame = recording.frames;
  await play(first, 1000);

  await first.kill();
  await silence();
  const second = await startServer({ port: first.port, clockOffsetUs: 9e11 });
  await play(second, 1500);

  second.freeze(true);
  await expect.poll(() => app.room("Den")).toMatchObject({ connected: false });
  await silence();
  second.freeze(false);
  await hear(1500);

  expect(peakDb(leftOf(recording.all(fromFrame)))).toBeLessThan(TONE_DB + 0.5);
});

it("is dialled at its new address without waiting for the old connection to time out", async () => {
  const server = await startServer({ mdns: true, port: 8927 });
  await startApp({});
  await play(server, 1000);

  const [program, ...prefix] = network.first.prefix;
  const readdress = `ip -4 address flush dev lan0
    ip address add 192.168.77.3/24 dev lan0
    ip route replace 224.0.0.0/4 dev lan0`;
  await promisify(execFile)(program, [...prefix, "sh", "-ec", readdress]);
  // Buffered audio can bridge the gap, but only a new connection can bring a new pitch.
  await server.command("play sine 1500 Den");
  await hear(1500);
  expect(server.nonCompliance).toEqual([]);
});
