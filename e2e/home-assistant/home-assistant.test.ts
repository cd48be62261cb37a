import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { startBroker, type Broker } from "../support/broker";
import { isSilent, playsAt, startHouse } from "../support/house";
import { peakDb } from "../support/measure";
import { startRecording, type Recording } from "../support/recording";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { sine } from "../support/sound-server";
import { Instance } from "./instance";

let house: Awaited<ReturnType<typeof startHouse>>;
let broker: Broker;
let app: Roomtone;
let card: Recording;
let ha: Instance;
const shows = (states: Record<string, string>) =>
  expect.poll(() => ha.states()).toMatchObject(states);

beforeAll(async () => {
  [house, broker] = await Promise.all([startHouse("pulseaudio", "7.1"), startBroker()]);
  const folder = join(house.server.directory, "home-assistant");
  mkdirSync(folder);
  ha = new Instance(folder);
  await ha.setUp(broker.port);
  app = await startRoomtone(house.server.env);
  await app.run("volume", "Front", "80");
  await app.run("volume", "Rear", "40");
  await app.run("group", "create", "Down", "Front", "Rear");
  await app.run("amplifier", "add", "Rack", "Down", "--switch", "command:true");
  await app.run("mqtt", broker.url);
});

afterAll(async () => {
  await Promise.all([app?.stop(), card?.stop(), ha?.stop()]);
  await Promise.all([broker?.stop(), house?.server.stop()]);
});

it("finds the entities", async () => {
  await shows({
    "number.front_volume": "80",
    "number.front_maximum_volume": "100",
    "switch.front_mute": "off",
    "sensor.front_playing": "Idle",
    "notify.front_announce": "unknown",
    "number.down_volume": "80",
    "switch.down_play_this_computer_here": "off",
    "switch.rack_power": "off",
    "switch.rack_follow_its_rooms": "on",
  });
});

it("plays this computer in a group, and moves that with its ratios kept", async () => {
  await ha.call("switch.down_play_this_computer_here", "turn_on");
  await shows({ "switch.down_play_this_computer_here": "on" });
  // Only now, since PulseAudio moves a recording of the default output along with that.
  card = await startRecording(house.server, "card");
  const playback = house.server.paplay(null, sine({ seconds: 120 }));
  await shows({ "sensor.down_playing": "Playing this computer", "switch.rack_power": "on" });
  for (const level of [100, 0, 50]) {
    await ha.call("number.down_volume", "set_value", { value: level });
    await shows({ "number.front_volume": String(level), "number.rear_volume": String(level / 2) });
    await card.until(playsAt([level, level / 2, 0, 0]));
  }
  await playback.stop();
  await card.until((window) => window.every(isSilent));
});

it("makes an announcement, which is heard in that room alone", async () => {
  const from = card.frames;
  await ha.call("notify.rear_announce", "send_message", { message: "Dinner is ready" });
  await card.until(([, , rear]) => peakDb(rear!) > -50);
  await expect.poll(async () => (await app.room("Rear"))?.announcing).toBe(false);
  expect(card.all(from).map(isSilent)).toEqual([true, true, false, false, true, true, true, true]);
});

it("switches an amplifier by hand, and back", async () => {
  await ha.call("switch.rack_power", "turn_off");
  await shows({ "switch.rack_power": "off", "switch.rack_follow_its_rooms": "off" });
  await ha.call("switch.rack_follow_its_rooms", "turn_on");
  await shows({ "switch.rack_follow_its_rooms": "on" });
});

it("keeps an entity that is renamed, and loses one that is deleted", async () => {
  await app.run("room", "rename", "Front", "Hall/{{ 1 }} #+");
  await expect.poll(() => ha.nameOf("number.front_volume")).toBe("Hall/{{ 1 }} #+ Volume");
  await app.run("group", "delete", "Down");
  await expect.poll(() => ha.states()).not.toHaveProperty(["number.down_volume"]);
});

it("has the rooms again after its own restart, and after the broker's", async () => {
  await ha.stop();
  await app.run("volume", "Rear", "33");
  await ha.start();
  await shows({ "number.rear_volume": "33" });
  await broker.kill();
  await app.run("volume", "Rear", "34");
  await broker.start();
  await shows({ "number.rear_volume": "34" });
});

it("shows them as unavailable once Roomtone has died, and has had no complaint", async () => {
  await app.stop("SIGKILL");
  await shows({ "number.rear_volume": "unavailable" });
  expect(
    ha.log.split("\n").filter((line) => /(WARNING|ERROR).*mqtt\.(?!client)/.test(line)),
  ).toEqual([]);
});
