import { createInterface } from "node:readline/promises";
import type { GuardedCommand } from "../../shared/commands";
import { isYes } from "../../shared/words";
import { UserError } from "../base/errors";
import type { ControlClient } from "../integrations/socket/control-client";
import { printable } from "./status-text";

export const YES_HELP = "even if something gets much louder";

export interface Confirmed {
  yes?: true;
}

async function ask(question: string): Promise<"allow" | "keep"> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal
    .question(`${printable(question)} Let it? [y]es, [k]eep the loudness, [N]o: `)
    .catch(() => "")
    .finally(() => terminal.close());
  if (isYes(answer)) return "allow";
  if (/^\s*k(eep)?\s*$/i.test(answer)) return "keep";
  throw new UserError("Nothing was changed");
}

/** Asks at a terminal. In a script the loudness is kept, and what that took is said on stderr. */
export async function sendGuarded(
  client: ControlClient,
  command: GuardedCommand,
  { yes }: Confirmed,
): Promise<void> {
  const canAsk = process.stdin.isTTY && process.stderr.isTTY;
  let answer = await client.send({
    ...command,
    louder: yes ? "allow" : canAsk ? "ask" : undefined,
  });
  if (answer?.question)
    answer = await client.send({ ...command, louder: await ask(answer.question) });
  if (answer?.kept) console.error(printable(`${answer.kept}. With --yes, it would not be.`));
}
