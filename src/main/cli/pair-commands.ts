import type { Command as Program } from "commander";
import type { CardState, PairChange, PairPlan, PlannedPair } from "../../shared/pairs";
import type { FileEdit } from "../../shared/sound-settings";
import type { ControlClient } from "../integrations/socket/control-client";
import { channelList, isOn } from "./arguments";
import { printable, splitDefaultLines } from "./status-text";

interface ChangeOptions {
  keep?: true;
  dryRun?: true;
}

const KEEP_HELP = "also write it into the sound server's config, so that it needs no Roomtone";
const DRY_RUN_HELP = "show what would be done, and change nothing";

const DONE = { create: "Made", update: "Changed", remove: "Removed", none: "Already there:" };
const PLANNED = { ...DONE, create: "Would make", update: "Would change", remove: "Would remove" };

function print(lines: string[]): void {
  for (const line of lines) console.log(printable(line));
}

function pairLine({ name, sink, channels, kept }: Omit<PlannedPair, "action">): string {
  return `${name} on ${channels.join(",")} (${sink}${kept ? ", kept" : ""})`;
}

/** The whole file, exactly as it will be. */
function printEdit({ path, after }: FileEdit): void {
  print([after === null ? `${path} will be removed.` : `${path} will read:`]);
  if (after !== null) console.log(`\n${after}`);
}

function planLines({ pairs, warnings }: PairPlan, verbs: typeof DONE): string[] {
  const lines = pairs.map((pair) => `${verbs[pair.action]} ${pairLine(pair)}`);
  return [...(lines.length > 0 ? lines : ["Nothing to do."]), ...warnings];
}

function cardLines(card: CardState): string[] {
  const details = [
    `Channels: ${card.channels.join(", ")}`,
    ...card.pairs.map((pair) => {
      const whose = pair.owner === "other" ? ", not made by Roomtone" : "";
      return `Pair: ${pairLine(pair)}${whose}${pair.problem ? `. ${pair.problem}` : ""}`;
    }),
    ...card.proposed.map(({ channels }) => `Free: ${channels.join(",")}`),
    ...card.widerProfiles.map(({ name, description }) => `Wider profile: ${name} (${description})`),
    ...card.notes,
  ];
  const heading = `${card.name} (${card.sink})${card.present ? "" : ", unplugged"}`;
  return [heading, ...details.map((line) => `  ${line}`)];
}

export function addPairCommands(program: Program, client: ControlClient): void {
  const carryOut = async (change: PairChange, { dryRun }: ChangeOptions): Promise<void> => {
    const preview = await client.send({ type: "pair/preview", change });
    preview.edits.forEach(printEdit);
    print(dryRun ? planLines(preview, PLANNED) : planLines(await client.send(change), DONE));
    if (!dryRun && change.type === "pair/apply") print(splitDefaultLines(await client.status()));
  };
  const changing = (usage: string, description: string): Program =>
    program.command(usage).description(description).option("--dry-run", DRY_RUN_HELP);

  program
    .command("cards")
    .description("show the outputs that are split, or could be")
    .option("--json", "as JSON")
    .action(async ({ json }: { json?: true }) => {
      const { cards } = await client.status();
      if (json) console.log(JSON.stringify(cards, null, 2));
      else
        print(cards.length > 0 ? cards.flatMap(cardLines) : ["No output has channels to spare."]);
    });
  changing("split <sink>", "make a room of every pair of a card")
    .option("--keep", KEEP_HELP)
    .action((card: string, options: ChangeOptions) =>
      carryOut({ type: "pair/apply", card, keep: options.keep }, options),
    );
  changing("pair <sink> <channel...>", "make a room of two channels of a card, or one for mono")
    .option("--name <name>", "the room's name")
    .option("--keep", KEEP_HELP)
    .option("--update", "rename or swap the pair if it exists", false)
    .action(
      (
        card: string,
        list: string[],
        options: ChangeOptions & { name?: string; update: boolean },
      ) => {
        const { name, keep, update } = options;
        const pairs = [{ channels: channelList(list), name }];
        return carryOut({ type: "pair/apply", card, pairs, keep, update }, options);
      },
    );
  changing("unpair <room>", "remove one pair").action((room: string, options: ChangeOptions) =>
    carryOut({ type: "pair/remove", room }, options),
  );
  changing("unsplit <sink>", "remove the pairs that Roomtone made of a card").action(
    (card: string, options: ChangeOptions) => carryOut({ type: "pair/unsplit", card }, options),
  );
  changing("keep <sink> <on|off>", "keep a card's pairs without Roomtone, or no longer").action(
    (card: string, text: string, options: ChangeOptions) =>
      carryOut({ type: "pair/keep", card, keep: isOn(text) }, options),
  );
  program
    .command("raise <sink>")
    .description("turn a split card up to 100%, and its rooms down by as much")
    .action((card: string) => client.send({ type: "pair/raise-card", card }));
  program
    .command("tone <sink> <channel...>")
    .description("play a quiet tone on channels of a card, left then right")
    .action((card: string, list: string[]) =>
      client.send({ type: "pair/test", card, channels: channelList(list) }),
    );
  program
    .command("profile <sink> <profile>")
    .description("switch a card's profile, now and whenever it is plugged in")
    .action((card: string, profile: string) =>
      client.send({ type: "pair/profile", card, profile }),
    );
}
