import type { Command as Program } from "commander";
import { UserError } from "../base/errors";
import type { ControlClient } from "../integrations/socket/control-client";
import { UNITS, wholeNumber } from "./arguments";

/** A setting's name ends in its unit. */
function unitsOf(name: string): Record<string, number> {
  if (name.endsWith("Us")) return UNITS.microseconds;
  if (name.endsWith("Ms")) return UNITS.milliseconds;
  return name.endsWith("Ppm") ? UNITS.ppm : {};
}

export function addCorrectionCommands(program: Program, client: ControlClient): void {
  program
    .command("correction [setting] [value]")
    .description("show or change how timing errors are corrected")
    .option("--reset", "go back to the defaults")
    .action(async (typed: string | undefined, text: string | undefined, { reset }) => {
      const known = Object.keys((await client.status()).correction);
      const name = known.find((key) => key.toLowerCase() === typed?.toLowerCase()) ?? typed;
      if (name !== undefined && !known.includes(name)) {
        throw new UserError(
          `There is no setting ${JSON.stringify(name)}. Say one of ${known.join(", ")}`,
        );
      }
      if (reset) await client.send({ type: "correction/reset" });
      if (name !== undefined && text !== undefined) {
        await client.send({
          type: "correction/set",
          changes: { [name]: wholeNumber(text, name, unitsOf(name)) },
        });
      }
      for (const [key, value] of Object.entries((await client.status()).correction)) {
        if (name === undefined || name === key) console.log(`${key} ${value}`);
      }
    });
}
