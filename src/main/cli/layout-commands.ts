import type { Command as Program } from "commander";
import type { ControlClient } from "../integrations/socket/control-client";
import { isOn } from "./arguments";

export function addLayoutCommands(program: Program, client: ControlClient): void {
  const layout = program.command("layout").description("pin, hide and order rooms and groups");
  layout
    .command("pin <name> [on|off]")
    .description("show it first, and in the tray")
    .action((target: string, text = "on") =>
      client.send({ type: "mixer/layout/pin", target, pinned: isOn(text) }),
    );
  layout
    .command("hide <name> [on|off]")
    .description("fold it away; it still plays")
    .action((target: string, text = "on") =>
      client.send({ type: "mixer/layout/hide", target, hidden: isOn(text) }),
    );
  layout
    .command("move <name> [before]")
    .description("put it before another, or last")
    .action((target: string, before?: string) =>
      client.send({ type: "mixer/layout/move", target, before: before ?? null }),
    );
}
