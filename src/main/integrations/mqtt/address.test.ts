import { expect, it } from "vitest";
import { parseBrokerAddress } from "./address";

it.each<[string, object]>([
  [" HomeAssistant.local ", { url: "mqtt://homeassistant.local:1883" }],
  ["broker:8883", { url: "mqtts://broker:8883" }],
  ["tcp://10.0.0.2:1884/", { url: "mqtt://10.0.0.2:1884" }],
  ["SSL://broker", { url: "mqtts://broker:8883" }],
  ["fd00::2", { url: "mqtt://[fd00::2]:1883" }],
  ["wss://broker/mqtt", { url: "wss://broker/mqtt" }],
  [
    "mqtt://me:p@ss/w#rd:1@broker",
    { url: "mqtt://broker:1883", username: "me", password: "p@ss/w#rd:1" },
  ],
  ["me%40home:100%@broker", { url: "mqtt://broker:1883", username: "me@home", password: "100%" }],
])("reads %j", (typed, address) => {
  expect(parseBrokerAddress(typed)).toEqual(address);
});

it.each([
  "",
  "http://me:secret@ha:8123",
  "ftp://me:secret@ha",
  "me:secret",
  "me:secret@ha:99999",
  "a b",
])("refuses %j, and does not quote it", (typed) => {
  expect(() => parseBrokerAddress(typed)).toThrow(/^(?!.*secret).*broker's/);
});
