import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import type { Command as Program } from "commander";
import { describeMqtt } from "../../shared/mqtt";
import { UserError } from "../base/errors";
import type { ControlClient } from "../integrations/socket/control-client";
import { pathOf, readTextFile } from "./files";
import { printable, printNotes } from "./status-text";

interface Options {
  user?: string;
  passwordFile?: string;
  ca?: string;
}

/** What is typed is not shown. */
async function askForPassword(): Promise<string> {
  const output = new Writable({ write: (_text, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output, terminal: true });
  process.stderr.write("Password: ");
  const closed = new Promise<null>((resolve) => terminal.once("close", () => resolve(null)));
  const answer = await Promise.race([terminal.question(""), closed]).catch(() => null);
  terminal.close();
  process.stderr.write("\n");
  if (answer === null) throw new UserError("Nothing has been changed");
  return answer;
}

/** It is no option of its own, since every user can read a command line. */
async function passwordOf({ user, passwordFile }: Options): Promise<string | undefined> {
  if (passwordFile !== undefined)
    return (await readTextFile(passwordFile, "a password")).replace(/[\r\n]+$/, "");
  return user && process.stdin.isTTY ? askForPassword() : undefined;
}

export function addMqttCommands(program: Program, client: ControlClient): void {
  program
    .command("mqtt [address|none]")
    .description(
      "show the rooms in Home Assistant, through this broker; with no address, print the connection",
    )
    .option("--user <name>", "log in as this user; a terminal then asks for the password")
    .option(
      "--password-file <file>",
      'read the password from a file, or with "-" from the standard input',
    )
    .option("--ca <file>", "with mqtts://, trust this certificate authority")
    .action(async (typed: string | undefined, options: Options) => {
      const { mqtt } = await client.status();
      if (typed === undefined && Object.keys(options).length === 0) {
        const lines = mqtt
          ? [describeMqtt(mqtt), `Its topics are under ${mqtt.topic}/`]
          : ["No MQTT broker is set."];
        return console.log(lines.map(printable).join("\n"));
      }
      const address = typed ?? mqtt?.url;
      if (address === undefined)
        throw new UserError("Give the broker's address, such as mqtt://homeassistant.local");
      const caFile = options.ca && pathOf(options.ca);
      const password = await passwordOf(options);
      printNotes(
        await client.send({ type: "mqtt/set", address, username: options.user, password, caFile }),
      );
    });
}
