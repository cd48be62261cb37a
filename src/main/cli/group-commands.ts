import type { Command as Program } from "commander";
import type { ControlClient } from "../integrations/socket/control-client";
import { isOn } from "./arguments";
import { sendGuarded, YES_HELP, type Confirmed } from "./louder";
import { printNotes } from "./status-text";

export function addGroupCommands(program: Program, client: ControlClient): void {
  const groups = program.command("group").description("make and change groups");
  groups
    .command("create <new-name> <member...>")
    .description("make a group of rooms and speakers, and a sink that plays to it")
    .action(async (name: string, rooms: string[]) => {
      await client.send({ type: "group/create", name, rooms });
    });
  groups
    .command("add <group> <member...>")
    .description("add rooms or speakers, at the volumes they have")
    .action((group: string, rooms: string[]) => client.send({ type: "group/add", group, rooms }));
  groups
    .command("remove <group> <member...>")
    .description("take rooms or speakers out")
    .action((group: string, rooms: string[]) =>
      client.send({ type: "group/remove", group, rooms }),
    );
  groups
    .command("rename <group> <new-name>")
    .description("give a group another name")
    .action((group: string, name: string) => client.send({ type: "group/rename", group, name }));
  groups
    .command("delete <group>")
    .description("delete a group; its rooms stay")
    .option("--yes", YES_HELP)
    .action((group: string, options: Confirmed) =>
      sendGuarded(client, { type: "group/delete", group }, options),
    );
  groups
    .command("restore <group>")
    .description("undo a recent deletion")
    .action((group: string) => client.send({ type: "group/restore", group }));
  groups
    .command("equalize <group>")
    .description("put every room at the group's level")
    .option("--yes", YES_HELP)
    .option("--undo", "bring back the balance from before")
    .action((group: string, options: Confirmed & { undo?: true }) =>
      options.undo
        ? client.send({ type: "group/undo-equalize", group })
        : sendGuarded(client, { type: "group/equalize", group }, options),
    );
  groups
    .command("unmute <group>")
    .description("make it heard again, also if all its members were muted by themselves")
    .action((group: string) => client.send({ type: "group/unmute", group }));
  groups
    .command("save <group>")
    .description("keep a server's group as one of your own")
    .action(async (group: string) => {
      await client.send({ type: "group/save", group });
    });
  groups
    .command("play-here <group> [on|off]")
    .description("make the group this computer's default output, or go back")
    .option("--yes", YES_HELP)
    .action(async (group: string, text: string | undefined, options: Confirmed) => {
      const enabled = isOn(text ?? "on");
      await sendGuarded(client, { type: "group/play-here", group, enabled }, options);
      if (enabled) printNotes(await client.send({ type: "speaker/check", target: group }));
    });
}
