import type { Command as Program } from "commander";
import { AT_QUIT, USUAL_OFF_AFTER_SECONDS } from "../../shared/amplifiers";
import type { CommandOf } from "../../shared/commands";
import { listOf } from "../../shared/describe";
import type { AppState } from "../../shared/state";
import { SWITCH_FORMS } from "../../shared/switches";
import { isNothing } from "../../shared/words";
import type { ControlClient } from "../integrations/socket/control-client";
import { decimal, oneOf, UNITS, wholeNumber } from "./arguments";
import { amplifierLine, printable, printNotes } from "./status-text";

const SWITCHES = `\nSwitches:\n${Object.values(SWITCH_FORMS)
  .map((form) => `  ${form}`)
  .join("\n")}`;
const MODES = [
  ["on", "switch it on, and keep it so"],
  ["off", "switch it off, and keep it so"],
  ["auto", "let it follow its rooms again"],
] as const;

interface Options {
  switch: string;
  offAfter?: string;
  warmUp?: string;
  atQuit?: string;
}

function withTimes(command: Program): Program {
  return command
    .option(
      "--off-after <seconds>",
      `the silence after which it goes off (default: ${USUAL_OFF_AFTER_SECONDS})`,
    )
    .option(
      "--warm-up <seconds>",
      "how long its rooms stay silent once it is switched on (default: 0)",
    )
    .option("--at-quit <off|on|keep>", "what becomes of it when Roomtone quits (default: off)")
    .addHelpText("after", SWITCHES);
}

function timesOf({
  offAfter,
  warmUp,
  atQuit,
}: Options): Pick<CommandOf<"amplifier/add">, "offAfterSeconds" | "warmUpMs" | "atQuit"> {
  const millisecondsOf = (text: string): number =>
    isNothing(text) ? 0 : Math.round(1000 * decimal(text, "The warm-up time", UNITS.seconds));
  return {
    offAfterSeconds:
      offAfter === undefined ? undefined : wholeNumber(offAfter, "The silence", UNITS.seconds),
    warmUpMs: warmUp === undefined ? undefined : millisecondsOf(warmUp),
    atQuit: atQuit === undefined ? undefined : oneOf(atQuit, [...AT_QUIT]),
  };
}

function listing({ amplifiers, rooms, offRooms }: AppState): string[] {
  return amplifiers.flatMap((amplifier) => {
    const { offAfterSeconds, warmUpMs, atQuit } = amplifier;
    const names = [...rooms, ...offRooms]
      .filter(({ id }) => amplifier.rooms.includes(id))
      .map(({ name }) => name);
    const times = [
      `off after ${offAfterSeconds} s`,
      ...(warmUpMs > 0 ? [`${warmUpMs / 1000} s to warm up`] : []),
      `${atQuit === "keep" ? "kept" : atQuit} at quit`,
    ];
    return [
      amplifierLine(amplifier),
      `  For ${listOf(names) || "no rooms"}; ${amplifier.switch}; ${times.join(", ")}`,
    ];
  });
}

export function addAmplifierCommands(program: Program, client: ControlClient): void {
  const amplifiers = program
    .command("amplifier")
    .description("switch amplifiers on and off with their rooms");
  amplifiers
    .command("list", { isDefault: true })
    .description("show the amplifiers")
    .option("--json", "as JSON")
    .action(async ({ json }: { json?: true }) => {
      const state = await client.status();
      const text = listing(state).map(printable).join("\n") || "There is no amplifier.";
      console.log(json ? JSON.stringify(state.amplifiers, null, 2) : text);
    });
  withTimes(
    amplifiers
      .command("add <new-name> <room...>")
      .description("add one that drives these rooms")
      .requiredOption("--switch <kind:…>", "what switches it: see below"),
  ).action(async (name: string, rooms: string[], options: Options) =>
    printNotes(
      await client.send({
        type: "amplifier/add",
        name,
        rooms,
        switch: options.switch,
        ...timesOf(options),
      }),
    ),
  );
  withTimes(
    amplifiers
      .command("change <amplifier> [room...]")
      .description("change its settings, or which rooms it drives")
      .option("--name <name>", "another name")
      .option("--switch <kind:…>", "another switch, or the same in another USB socket"),
  ).action(async (amplifier: string, named: string[], options: Options & { name?: string }) => {
    const change = {
      name: options.name,
      switch: options.switch,
      rooms: named.length > 0 ? named : undefined,
    };
    printNotes(
      await client.send({ type: "amplifier/change", amplifier, ...change, ...timesOf(options) }),
    );
  });
  amplifiers
    .command("test <amplifier>")
    .description("switch it over for two seconds, and back")
    .action((amplifier: string) => client.send({ type: "amplifier/test", amplifier }));
  for (const [mode, description] of MODES) {
    amplifiers
      .command(`${mode} <amplifier>`)
      .description(description)
      .action(async (amplifier: string) =>
        printNotes(await client.send({ type: "amplifier/mode", amplifier, mode })),
      );
  }
  amplifiers
    .command("remove <amplifier>")
    .description("stop switching it, and leave it as at quit")
    .action((amplifier: string) => client.send({ type: "amplifier/remove", amplifier }));
}
