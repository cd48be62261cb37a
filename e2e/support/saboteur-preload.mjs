// Loaded into every thread of Roomtone with --import. On SIGUSR2 it reads an order from the file
// that SABOTAGE_FILE names, and breaks the audio worker accordingly. See saboteur.ts.

import { readFileSync } from "node:fs";
import { BroadcastChannel, isMainThread } from "node:worker_threads";

const channel = new BroadcastChannel("sabotage");

function fail() {
  throw new Error("Sabotage");
}

function passOrdersOn() {
  let worker;
  process.on("worker", (started) => (worker = started));
  process.on("SIGUSR2", () => {
    const order = JSON.parse(readFileSync(process.env.SABOTAGE_FILE, "utf8"));
    channel.postMessage(order);
  });
  channel.onmessage = () => void worker.terminate();
}

function obeyOrders() {
  // The bundle exports nothing, so its players and device slots are caught as they are stored.
  const players = new Map();
  const slots = new Map();
  let loopEvents = new Map();
  const set = Object.getOwnPropertyDescriptor(Map.prototype, "set").value;
  Map.prototype.set = function (key, value) {
    if (value?.track && value.config) set.call(players, key, value);
    if (value?.mixes && value.device) set.call(slots, value.device.name, value);
    if (value?.arm && value.free) loopEvents = this;
    return set.call(this, key, value);
  };
  const mends = [];
  const spoil = (object, method) => {
    object[method] = fail;
    mends.push(() => delete object[method]);
  };
  const spoilWrites = (writes) => {
    const prototype = Object.getPrototypeOf(writes);
    const { send } = prototype;
    prototype.send = function (_, ...rest) {
      // A seek by half a frame.
      send.call(this, 0.5, ...rest);
    };
    mends.push(() => (prototype.send = send));
  };
  channel.onmessage = ({ data: order }) => {
    if (order.kind === "crash") setImmediate(fail);
    if (order.kind === "terminate") {
      // koffi aborts the process if libpulse calls back into a thread that is being torn down.
      for (const event of loopEvents.values()) event.arm(0);
      channel.postMessage("waiting");
    }
    if (order.kind === "hang" || order.kind === "terminate") for (;;);
    if (order.kind === "break-room") spoil(players.get(order.roomId).track.layers[0], "mixVoices");
    if (order.kind === "break-device") spoil(slots.get(order.sink).mixes.queued, "render");
    if (order.kind === "spoil-writes") spoilWrites(slots.get(order.sink).writer.stream.writes);
    if (order.kind === "mend") for (const mend of mends.splice(0)) mend();
    if (order.kind === "chatter") for (let n = 0; n < 5000; n++) console.error("Bad chunk", n % 2);
  };
}

if (isMainThread) passOrdersOn();
else obeyOrders();
channel.unref();
