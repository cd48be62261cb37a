// The launch flags on their way from the command line to Electron's main process.

import { parseArgs } from "node:util";
import { parseBackend, parsePort, type LaunchOptions } from "../base/launch-options";

export function toFlags(options: LaunchOptions): string[] {
  return [
    ...(options.tray ? ["--tray"] : []),
    ...(options.demo ? ["--demo"] : []),
    ...(options.server === undefined ? [] : [`--server=${options.server}`]),
    ...(options.port === undefined ? [] : [`--port=${options.port}`]),
    ...(options.mdns ? [] : ["--no-mdns"]),
    ...(options.backend === undefined ? [] : [`--backend=${options.backend}`]),
  ];
}

/** Whatever else is in `args` is Chromium's. */
export function fromFlags(args: string[]): LaunchOptions {
  const { values } = parseArgs({
    args,
    strict: false,
    options: { server: { type: "string" }, port: { type: "string" }, backend: { type: "string" } },
  });
  return {
    headless: false,
    tray: values.tray === true,
    demo: values.demo === true,
    server: typeof values.server === "string" ? values.server : undefined,
    port: values.port === undefined ? undefined : parsePort(String(values.port)),
    mdns: values["no-mdns"] !== true,
    backend: values.backend === undefined ? undefined : parseBackend(String(values.backend)),
  };
}
