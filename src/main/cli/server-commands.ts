import type { Command as Program } from "commander";
import { addTransportCommands } from "../now-playing/cli";
import type { ControlClient } from "./control-client";

export function addServerCommands(program: Program, client: ControlClient): void {
  addTransportCommands(program, client);
  program
    .command("server <address|none>")
    .description("dial this server from now on, or with none wait to be found")
    .action((text: string) =>
      client.send({ type: "server/set", address: text === "none" ? null : text }),
    );
}
