#!/usr/bin/env node
// The `roomtone` command.

import { Command as Program, Option } from "commander";
import { description, version } from "../../../package.json";
import { codeOf, UserError } from "../base/errors";
import { controlSocketPath } from "../base/folders";
import { DEFAULT_PORT, parseBackend, parsePort, type LaunchOptions } from "../base/launch-options";
import { ControlClient } from "../integrations/socket/control-client";
import { addCorrectionCommands } from "./correction-commands";
import { addDoctorCommands } from "./doctor-commands";
import { addGroupCommands } from "./group-commands";
import { addLoginCommands } from "./login-commands";
import { addMixerCommands } from "./mixer-commands";
import { addPairCommands } from "./pair-commands";
import { addRoomCommands } from "./room-commands";
import { addServerCommands } from "./server-commands";
import { printable, statusLines } from "./status-text";

const client = new ControlClient(controlSocketPath(process.env));

const program = new Program("roomtone")
  .description(`${description}.\nWith no command, starts Roomtone or shows its window.`)
  .version(version)
  .enablePositionalOptions()
  .showSuggestionAfterError(false)
  .configureOutput({
    outputError: (text, write) =>
      write(text.replace(/^error: (.)/, (_, a: string) => a.toUpperCase())),
  })
  .option("--headless", "run without a window, and print the rooms as they change", false)
  .addOption(
    new Option("--tray", "start in the tray, with the window closed").conflicts("headless"),
  )
  .option("--demo", "run with made-up rooms on a private sound server", false)
  .option("--server <url>", "dial this server (host, host:port or URL) instead of waiting for one")
  .option(
    "--port <n>",
    `the port on which rooms wait for a server (default: ${DEFAULT_PORT})`,
    parsePort,
  )
  .option(
    "--backend <name>",
    "play through pulse (PulseAudio or PipeWire) or portaudio (default: auto)",
    parseBackend,
  )
  .option("--no-mdns", "do not advertise the rooms")
  .addOption(
    new Option("--demo-fallback", "run the demo if there is nothing to play to").hideHelp(),
  );

program
  .command("status")
  .description("show the rooms and groups")
  .option("--json", "as JSON")
  .action(async ({ json }: { json?: true }) => {
    const state = await client.status();
    console.log(json ? JSON.stringify(state, null, 2) : statusLines(state).join("\n"));
  });
addRoomCommands(program, client);
addGroupCommands(program, client);
addPairCommands(program, client);
addMixerCommands(program, client);
addCorrectionCommands(program, client);
addDoctorCommands(program, client);
addServerCommands(program, client);
addLoginCommands(program);
program
  .command("watch")
  .description("print the status as a line of JSON, now and at each change")
  .action(async () => {
    for await (const state of client.watch()) console.log(JSON.stringify(state));
  });
program
  .command("quit")
  .description("stop Roomtone")
  .action(() => client.quit());

program
  .helpCommand(true)
  .allowExcessArguments()
  .action(async ({ demoFallback, ...options }: LaunchOptions & { demoFallback?: true }) => {
    const [word] = program.args;
    if (word !== undefined) {
      throw new UserError(`There is no command ${JSON.stringify(word)}. See "roomtone --help"`);
    }
    const { run } = await import("./run");
    await run(options, demoFallback === true);
  });

// A reader that has gone, such as `head`, ends a command. It does not end the app.
process.stdout.on("error", (error) => {
  if (codeOf(error) === "EPIPE" && program.args.length > 0) process.exit();
});
process.stderr.on("error", () => {});

try {
  // Given none, commander would count them as a window's, also where Electron runs as Node.
  await program.parseAsync(process.argv);
} catch (error) {
  console.error(error instanceof UserError ? printable(error.message) : error);
  process.exitCode = 1;
}
