import { expect, it } from "vitest";
import { fromFlags, toFlags } from "./flags";

it.each([
  { headless: false, tray: false, demo: false, mdns: true },
  { headless: false, tray: true, demo: true, mdns: false, port: 0, server: "--odd name=1" },
  { headless: false, tray: false, demo: false, mdns: true, backend: "portaudio" as const },
])("carries %o past Chromium's own flags", (options) => {
  expect(fromFlags(["--no-sandbox", "/a folder", ...toFlags(options)])).toEqual(options);
});

it.each(["--port=65536", "--port=x", "--port"])("refuses %s", (flag) => {
  expect(() => fromFlags([flag])).toThrow("from 0 to 65535");
});
