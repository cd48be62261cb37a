#!/usr/bin/env node
// The `roomtone` command.

import { Command as Program, Option } from "commander";
import { description, version } from "../../../package.json";
import { codeOf, UserError } from "../base/errors";
import { controlSocketPath } from "../base/folders";
import { DEFAULT_PORT, parseBackend, parsePort, type LaunchOptions } from "../base/launch-options";
import { hint } from "../base/nearest";
import { ControlClient } from "../integrations/socket/control-client";
import { addAmplifierCommands } from "./amplifier-commands";
import { addAnnounceCommands } from "./announce-commands";
import { addCalibrateCommands } from "./calibrate-commands";
import { addCompletion } from "./completion";
import { addCorrectionCommands } from "./correction-commands";
import { addDeviceCommands } from "./device-commands";
import { addDoctorCommands } from "./doctor-commands";
import { addEqCommands } from "./eq-commands";
import { addGroupCommands } from "./group-commands";
import { addLayoutCommands } from "./layout-commands";
import { addLineInCommands } from "./line-in-commands";
import { addLoginCommands } from "./login-commands";
import { addMixerCommands } from "./mixer-commands";
import { addMqttCommands } from "./mqtt-commands";
import { addPairCommands } from "./pair-commands";
import { addTransportCommands } from "./playing-commands";
import { addRoomCommands } from "./room-commands";
import { addServerCommands } from "./server-commands";
import { addSpeakerCommands } from "./speaker-commands";
import { printable, statusLines } from "./status-text";
import { addTimerCommands } from "./timer-commands";
import { addVolumeCommands } from "./volume-commands";

const EXAMPLES = `
Examples:
  roomtone volume Kitchen 40%
  roomtone volume Downstairs -5
  roomtone group create Downstairs Kitchen "Living room"
  roomtone group play-here Downstairs
  roomtone group add Downstairs "Patio speaker"
  roomtone announce Downstairs --say "Dinner is ready" --volume 60
  roomtone app move Firefox Kitchen --always
  roomtone split "USB Sound Device" --keep
  roomtone delay Patio 120ms
  roomtone doctor Kitchen

"roomtone help COMMAND" says more about one command.`;

/** Each command, and after them each subcommand with its parent's name in front. */
function commandNames(parent: Program): string[] {
  const commands = parent.createHelp().visibleCommands(parent);
  return [
    ...commands.map((command) => command.name()),
    ...commands.flatMap((command) =>
      command.commands.map((sub) => `${command.name()} ${sub.name()}`),
    ),
  ];
}

/** Commands can be typed in any case. */
function withCommandsFolded(parent: Program, [word, ...rest]: string[]): string[] {
  if (word === undefined) return [];
  const command = parent.commands.find((one) => one.name() === word.toLowerCase());
  return command ? [command.name(), ...withCommandsFolded(command, rest)] : [word, ...rest];
}

const client = new ControlClient(controlSocketPath(process.env));

const program = new Program("roomtone")
  .description(`${description}.\nWith no command, starts Roomtone or shows its window.`)
  .version(version)
  .enablePositionalOptions()
  .configureOutput({
    outputError: (text, write) =>
      write(
        text
          .replace(/^error: (.)/, (_, a: string) => a.toUpperCase())
          .replace(/\n\((.*)\)/, ". $1"),
      ),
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
  .option("--no-mdns", "neither advertise the rooms nor look for speakers")
  .addOption(
    new Option("--demo-fallback", "run the demo if there is nothing to play to").hideHelp(),
  );

program.commandsGroup("Every day:");
program
  .command("status")
  .description("show the rooms and groups")
  .option("--json", "as JSON")
  .action(async ({ json }: { json?: true }) => {
    const state = await client.status();
    console.log(json ? JSON.stringify(state, null, 2) : statusLines(state).join("\n"));
  });
addVolumeCommands(program, client);
addAnnounceCommands(program, client);
program.commandsGroup("Rooms and groups:");
addRoomCommands(program, client);
addSpeakerCommands(program, client);
addGroupCommands(program, client);
addLayoutCommands(program, client);
program.commandsGroup("Tuning:");
addCalibrateCommands(program, client);
addEqCommands(program, client);
program.commandsGroup("Apps and devices:");
addMixerCommands(program, client);
addDeviceCommands(program, client);
addLineInCommands(program, client);
program.commandsGroup("Splitting a card:");
addPairCommands(program, client);
program.commandsGroup("A server's music:");
addTransportCommands(program, client);
addServerCommands(program, client);
program.commandsGroup("Part of the home:");
addTimerCommands(program, client);
addAmplifierCommands(program, client);
addMqttCommands(program, client);
program.commandsGroup("When something is wrong:");
addDoctorCommands(program, client);
addCorrectionCommands(program, client);
program.commandsGroup("Roomtone itself:");
addLoginCommands(program);
addCompletion(program, client);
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
  .addHelpText("after", EXAMPLES)
  .allowExcessArguments()
  .action(async ({ demoFallback, ...options }: LaunchOptions & { demoFallback?: true }) => {
    const [word] = program.args;
    if (word !== undefined) {
      const advice = hint(word, commandNames(program)) || '. See "roomtone --help"';
      throw new UserError(`There is no command ${JSON.stringify(word)}${advice}`);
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
  await program.parseAsync(withCommandsFolded(program, process.argv.slice(2)), { from: "user" });
} catch (error) {
  console.error(error instanceof UserError ? printable(error.message) : error);
  process.exitCode = 1;
}
