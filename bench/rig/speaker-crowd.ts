// Many speakers in one process: Roomtone's own bridges, with nothing behind them. It prints their
// URLs, and "starved" for each second in which one has had too little sound.

import { Bridges } from "../../src/main/audio/bridges/bridges";
import type { BridgeConfig } from "../../src/main/sendspin/contract";
import { createCredentials } from "../../src/main/sendspin/crypto/credentials";
import { pathFor } from "../../src/main/sendspin/wire/path";

/** Of the 25 that a second has. */
const FEWEST_CHUNKS = 20;

const chunks = new Map<string, number>();
const configs = Array.from({ length: Number(process.argv[2]) }, (_, index): BridgeConfig => ({
  roomId: `s${index}`,
  name: `Speaker ${index}`,
  model: "None",
  // Three formats among them, at two rates.
  outputFormat: {
    sampleRate: index % 4 === 0 ? 44_100 : 48_000,
    bitDepth: index % 2 === 0 ? 16 : 24,
    channels: 2,
  },
  volume: 100,
  muted: false,
  delayMs: 0,
  fixedVolume: false,
  credentials: createCredentials(),
}));
const nothing = (): void => {};
const bridges = new Bridges({
  softwareVersion: "0",
  inputFor: (id) => ({
    start: nothing,
    clear: nothing,
    end: nothing,
    push: () => void chunks.set(id, (chunks.get(id) ?? 0) + 1),
  }),
  outputFor: () => ({ start: nothing, stop: nothing }),
  emit: nothing,
  log: console.error,
});
bridges.setTrust({
  mode: "anyone",
  takesFirst: false,
  olderServers: false,
  offerCode: false,
  codeRounds: 0,
  servers: [],
});
bridges.configure(configs);
await bridges.setReach({ mode: "listen", port: 0 });
for (const { roomId } of configs) console.log(`ws://127.0.0.1:${bridges.port}${pathFor(roomId)}`);
console.log("ready");
setInterval(() => {
  if (configs.some(({ roomId }) => (chunks.get(roomId) ?? 0) < FEWEST_CHUNKS))
    console.log("starved");
  chunks.clear();
}, 1000);
