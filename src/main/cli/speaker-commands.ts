import { createInterface } from "node:readline/promises";
import type { Command as Program } from "commander";
import { describeRefusal, SERVER_PORT, type CodeWanted } from "../../shared/speakers";
import type { AppState } from "../../shared/state";
import { messageOf, UserError } from "../base/errors";
import { parsePort } from "../base/launch-options";
import type { ControlClient } from "../integrations/socket/control-client";
import { isOn, textOf } from "./arguments";
import { printable, printNotes, speakerLine } from "./status-text";

function portLines({ speakerPort: { urls } }: AppState): string[] {
  return urls.length > 0 ? [`Speakers that only dial can be pointed at ${urls.join(" or ")}`] : [];
}

function listing(state: AppState): string[] {
  const { speakers } = state;
  const width = Math.max(0, ...speakers.map(({ name }) => name.length));
  const lines = speakers.map((one) =>
    one.added
      ? speakerLine(one, width)
      : `${one.name.padEnd(width)}      Not added (${one.id}), ${one.url ?? "has dialled this computer"}`,
  );
  return [
    ...(lines.length > 0 ? lines : ['No speaker has been found. See "roomtone help speaker".']),
    ...state.speakerPort.refused.map(describeRefusal),
    ...portLines(state),
  ];
}

async function askForCode(
  client: ControlClient,
  speaker: string,
  { digits }: CodeWanted,
): Promise<void> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<string>((resolve) => terminal.once("close", () => resolve("")));
  try {
    for (;;) {
      const code = await Promise.race([
        terminal.question(`Its code, of ${digits} digits: `),
        closed,
      ]).catch(() => "");
      if (code.trim() === "") break;
      const refusal = await client
        .send({ type: "speaker/pair-code", speaker, code })
        .then(() => null, messageOf);
      if (refusal === null) return;
      const { speakers } = await client.status();
      if (!speakers.some(({ codeWanted }) => codeWanted)) throw new UserError(refusal);
      console.error(printable(refusal));
    }
  } finally {
    terminal.close();
  }
  await client.send({ type: "speaker/pair-cancel", speaker });
  throw new UserError("Nothing was paired");
}

async function pair(
  client: ControlClient,
  speaker: string,
  options: { token?: string; code?: string },
): Promise<void> {
  const { token, code } = options;
  if (token !== undefined && code !== undefined)
    throw new UserError("Give --token or --code, not both");
  const wanted = await client.send({ type: "speaker/pair", speaker, token });
  if (!wanted) return;
  if (wanted.message) console.error(printable(`The speaker says: ${wanted.message}`));
  if (code !== undefined) return client.send({ type: "speaker/pair-code", speaker, code });
  if (process.stdin.isTTY) return askForCode(client, speaker, wanted);
  console.error(`Give its code, of ${wanted.digits} digits, with "roomtone speaker code".`);
}

export function addSpeakerCommands(program: Program, client: ControlClient): void {
  const speakers = program
    .command("speaker")
    .description("list and add Sendspin speakers on the network");
  speakers
    .command("list", { isDefault: true })
    .description("show those that have been added or found")
    .option("--json", "as JSON")
    .action(async ({ json }: { json?: true }) => {
      const state = await client.status();
      console.log(
        json ? JSON.stringify(state.speakers, null, 2) : listing(state).map(printable).join("\n"),
      );
    });
  speakers
    .command("add <found|address>")
    .description("add one that was found, or one at an address such as ws://host:8928/sendspin")
    .option("--name <name>", "call it this")
    .action(async (speaker: string, { name }: { name?: string }) =>
      printNotes(await client.send({ type: "speaker/add", speaker, name })),
    );
  speakers
    .command("rename <speaker> <new-name>")
    .description("give a speaker another name")
    .action((speaker: string, name: string) =>
      client.send({ type: "speaker/rename", speaker, name }),
    );
  speakers
    .command("forget <speaker>")
    .description("delete its settings and its pairing, and take it out of its groups")
    .action((speaker: string) => client.send({ type: "speaker/forget", speaker }));
  speakers
    .command("take <name>")
    .description(
      "play on a speaker, or a group's, although another server holds it; that may stop its group",
    )
    .action((target: string) => client.send({ type: "speaker/take", target }));
  speakers
    .command("pair <speaker>")
    .description("pair by the code that it shows, or by its token")
    .option("--token <token>", "its pairing token")
    .option("--code <code>", "a code that is printed on it")
    .action((speaker: string, options: { token?: string; code?: string }) =>
      pair(client, speaker, options),
    );
  speakers
    .command("code <speaker> <code...>")
    .description('finish a pairing with the code that it shows, or end it with "cancel"')
    .action((speaker: string, words: string[]) => {
      const code = textOf(words);
      return client.send(
        /^cancel$/i.test(code)
          ? { type: "speaker/pair-cancel", speaker }
          : { type: "speaker/pair-code", speaker, code },
      );
    });
  speakers
    .command("listen <on|off>")
    .description("let speakers that only dial, such as browsers and phones, dial this computer")
    .option("--port <n>", "on this port", parsePort, SERVER_PORT)
    .action(async (text: string, { port }: { port: number }) => {
      await client.send({ type: "speaker/listen", port: isOn(text) ? port : null });
      for (const line of portLines(await client.status())) console.log(line);
    });
}
