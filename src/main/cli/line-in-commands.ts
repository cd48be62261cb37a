import type { Command as Program } from "commander";
import { describeChannels, USUAL_THRESHOLD_DB } from "../../shared/line-in";
import { UserError } from "../base/errors";
import type { ControlClient } from "../integrations/socket/control-client";
import { channelList, isOn, wholeNumber } from "./arguments";
import { lineInLines, printable } from "./status-text";

const YES_HELP = "even if it is a microphone";

function requireAnswered({ question }: { question: string | null }): void {
  if (question) throw new UserError(`${question} If you mean that, add --yes`);
}

export function addLineInCommands(program: Program, client: ControlClient): void {
  const lineIns = program
    .command("line-in")
    .description("play an input, such as a turntable, in the house");
  lineIns
    .command("list", { isDefault: true })
    .description("show the inputs, where they play, and what is offered to servers")
    .option("--json", "as JSON")
    .action(async ({ json }: { json?: true }) => {
      const state = await client.status();
      if (json)
        return console.log(
          JSON.stringify({ lineIns: state.lineIns, offers: state.offers }, null, 2),
        );
      const unused = state.mixer.inputs.filter(
        ({ id }) => !state.lineIns.some(({ input }) => input === id),
      );
      const lines = [...unused.map(({ name }) => `${name}: Not played`), ...lineInLines(state)];
      console.log(lines.map(printable).join("\n") || "There is no input.");
    });
  lineIns
    .command("play <input> <name>")
    .description("play it to a room, a speaker or a group, from now on")
    .option("--auto", "only while it has a signal")
    .option("--threshold <dB>", `the peak that counts as a signal (default: ${USUAL_THRESHOLD_DB})`)
    .option("--channels <channels>", "such as 3,4, or one for mono (default: its first pair)")
    .option("--yes", YES_HELP)
    .action(
      async (
        input: string,
        target: string,
        options: { auto?: true; threshold?: string; channels?: string; yes?: true },
      ) => {
        const { auto, threshold, yes: confirmed } = options;
        const thresholdDb =
          threshold === undefined
            ? undefined
            : wholeNumber(threshold, "The threshold", { db: 1, dbfs: 1 });
        requireAnswered(
          await client.send({
            type: "line-in/play",
            input,
            target,
            mode: auto ? "auto" : "on",
            thresholdDb,
            channels: options.channels === undefined ? undefined : channelList(options.channels),
            confirmed,
          }),
        );
      },
    );
  lineIns
    .command("channels <input> [channels...]")
    .description(
      "print which of its channels are played or offered, or choose: 3,4, or one for mono",
    )
    .action(async (input: string, words: string[]) => {
      const channels = words.length > 0 ? channelList(words) : undefined;
      const chosen = await client.send({ type: "line-in/channels", input, channels });
      if (!channels) console.log(describeChannels(chosen));
    });
  lineIns
    .command("stop <input>")
    .description("stop playing it, and close it")
    .action((input: string) => client.send({ type: "line-in/stop", input }));

  program
    .command("offer <source> [on|off]")
    .description("offer an input, or a group's sink, to Music Assistant as a source")
    .option("--name <name>", "what servers call it")
    .option("--yes", YES_HELP)
    .action(
      async (
        source: string,
        text: string | undefined,
        { name, yes }: { name?: string; yes?: true },
      ) =>
        requireAnswered(
          await client.send({
            type: "offer/set",
            source,
            enabled: isOn(text ?? "on"),
            name,
            confirmed: yes,
          }),
        ),
    );
}
