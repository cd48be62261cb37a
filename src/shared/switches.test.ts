import { expect, it } from "vitest";
import { parseSwitch } from "./switches";

it.each<[string, object]>([
  [" LCUS: ttyUSB0 : 2 ", { kind: "lcus", device: "/dev/ttyUSB0", relay: 2 }],
  [
    "modbus:/dev/serial/by-path/usb-0:2:1.0-port0:16",
    { device: "/dev/serial/by-path/usb-0:2:1.0-port0", relay: 16 },
  ],
  ["hid:2", { device: "", relay: 2 }],
  ["gpio:0:GPIO17", { device: "/dev/gpiochip0", line: 17, isActiveLow: false }],
  ["gpio:gpiochip4:0:active-low", { device: "/dev/gpiochip4", line: 0, isActiveLow: true }],
  ["mqtt:zigbee2mqtt/Amp plug/set", { topic: "zigbee2mqtt/Amp plug/set", on: "ON", off: "OFF" }],
  ['mqtt:a/set|{"state":"ON"}|{"state":"OFF"}', { on: '{"state":"ON"}', off: '{"state":"OFF"}' }],
  [
    `command:"/opt/my amp" --zone='a b' $HOME`,
    { program: "/opt/my amp", args: ["--zone=a b", "$HOME"] },
  ],
])("reads %j", (typed, spec) => {
  expect(parseSwitch(typed)).toMatchObject(spec);
});

it.each([
  ["/dev/ttyUSB0", "begins with one of"],
  ["constructor:1", "begins with one of"],
  ["lcus:/dev/ttyUSB0", "written like lcus:"],
  ["lcus:1", "written like lcus:"],
  ["lcus:/dev/ttyUSB0:0", "count from 1"],
  ["gpio:17", "written like gpio:"],
  ["mqtt:plugs/#", "cannot have"],
  ["mqtt:roomtone/a/b/mute/set", "Roomtone's own"],
  ["mqtt:plug|on", "two payloads"],
  ["command:a | b", "no shell"],
  ["command:./amp", "full path"],
  ["command:'amp", "not closed"],
  ["command:a\nb", "one line"],
])("refuses %j", (typed, why) => {
  expect(parseSwitch(typed)).toContain(why);
});
