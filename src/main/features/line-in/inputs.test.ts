import { expect, it } from "vitest";
import type { Endpoint } from "../../../native/pulse/introspect";
import { isMicrophone } from "./inputs";

it.each<[string, Partial<Endpoint>, boolean]>([
  ["Built-in Audio", { activePort: "analog-input-internal-mic" }, true],
  ["Built-in Audio", { activePort: "analog-input-linein" }, false],
  ["Tiger Lake Digital Microphone", { activePort: "[In] Mic1" }, true],
  ["WH-1000XM4", { properties: { "device.form_factor": "headset" } }, true],
  ["C920", { properties: { "device.form-factor": "webcam" } }, true],
  ["USB Mikrofon", {}, true],
  ["USB Audio CODEC", { activePort: "analog-input" }, false],
  ["Dynamic Cosmic Turntable", {}, false],
  ["Headset adapter", { activePort: "iec958-stereo-input" }, false],
])("%s with %j is a microphone: %s", (description, rest, expected) => {
  const source = { name: "alsa_input.x", description, activePort: null, properties: {}, ...rest };
  expect(isMicrophone(source as Endpoint)).toBe(expected);
});
