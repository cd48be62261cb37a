// Each shell's script only asks `roomtone complete`, so it never falls behind the commands.

import type { Command as Program } from "commander";
import type { AppState } from "../../shared/state";
import { plain } from "../../shared/words";
import bash from "./completions/roomtone.bash" with { type: "text" };
import fish from "./completions/roomtone.fish" with { type: "text" };
import zsh from "./completions/roomtone.zsh" with { type: "text" };
import type { ControlClient } from "../integrations/socket/control-client";
import { oneOf } from "./arguments";
import { printable } from "./status-text";

/** By the name of an argument. */
function namesFor(argument: string, state: AppState): string[] | undefined {
  const { groups, mixer, cards, trust } = state;
  const rooms = [...state.rooms, ...state.offRooms];
  const speakers = state.speakers.filter(({ added }) => added);
  const lists = new Map<string, { name: string }[]>([
    ["room", rooms],
    ["output", rooms],
    ["group", groups],
    ["speaker", speakers],
    ["found", state.speakers.filter(({ added }) => !added)],
    ["member", [...rooms, ...state.speakers]],
    ["input", mixer.inputs],
    ["source", [...mixer.inputs, ...groups]],
    ["name", [...rooms, ...speakers, ...groups]],
    ["place", [...rooms, ...groups]],
    ["before", [...rooms, ...groups]],
    ["sink", cards],
    ["app", [...mixer.apps, ...mixer.remembered]],
    ["device", [...mixer.outputs, ...mixer.inputs]],
    ["amplifier", state.amplifiers],
    ["card", mixer.cards],
    ["server", trust.servers],
  ]);
  return lists.get(argument)?.map(({ name }) => name);
}

/** `words` follow the program's name, and the last is the one being typed. */
async function candidatesFor(
  program: Program,
  words: string[],
  client: ControlClient,
): Promise<string[]> {
  let command = program;
  let position = 0;
  for (const word of words.slice(0, -1).filter((one) => !one.startsWith("--"))) {
    const next = command.commands.find((one) => one.name() === word);
    if (next) command = next;
    else position++;
  }
  const help = command.createHelp();
  if (words.at(-1)?.startsWith("-"))
    return help.visibleOptions(command).flatMap(({ long }) => long ?? []);
  if (command.commands.length > 0) return help.visibleCommands(command).map((one) => one.name());

  const last = command.registeredArguments.at(-1);
  const name = (
    command.registeredArguments[position] ?? (last?.variadic ? last : undefined)
  )?.name();
  if (name === undefined) return [];
  const state = await client.status().catch(() => null);
  const parts = name.split("|");
  const isChoice = (part: string): boolean =>
    parts.length > 1 && !["volume", "address", "room", "found", "time", "times"].includes(part);
  return parts.flatMap((part) =>
    isChoice(part) ? part : ((state && namesFor(part, state)) ?? []),
  );
}

export function addCompletion(program: Program, client: ControlClient): void {
  program
    .command("completion <bash|zsh|fish>")
    .description("print the script that completes commands and names in this shell")
    .action((shell: string) => {
      process.stdout.write({ bash, zsh, fish }[oneOf(shell, ["bash", "zsh", "fish"])]);
    });
  program.command("complete [word...]", { hidden: true }).action(async (words: string[]) => {
    const typed = plain(words.at(-1) ?? "");
    const all = new Set(await candidatesFor(program, words, client));
    for (const word of all) if (plain(word).startsWith(typed)) console.log(printable(word));
  });
}
