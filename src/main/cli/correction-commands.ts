import type { Command as Program } from "commander";
import { UserError } from "../base/errors";
import type { ControlClient } from "../integrations/socket/control-client";
import { wholeNumber } from "./arguments";

export function addCorrectionCommands(program: Program, client: ControlClient): void {
  program
    .command("correction [name] [value]")
    .description("show or change how timing errors are corrected")
    .option("--reset", "go back to the defaults")
    .action(async (name: string | undefined, text: string | undefined, { reset }) => {
      const known = Object.keys((await client.status()).correction);
      if (name !== undefined && !known.includes(name)) {
        throw new UserError(
          `There is no setting ${JSON.stringify(name)}. Say one of ${known.join(", ")}`,
        );
      }
      if (reset) await client.send({ type: "correction/reset" });
      if (name !== undefined && text !== undefined) {
        await client.send({ type: "correction/set", changes: { [name]: wholeNumber(text, name) } });
      }
      for (const [key, value] of Object.entries((await client.status()).correction)) {
        if (name === undefined || name === key) console.log(`${key} ${value}`);
      }
    });
}
