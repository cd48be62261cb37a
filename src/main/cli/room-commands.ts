import type { Command as Program } from "commander";
import { isOn, oneOf, wholeNumber } from "./arguments";
import type { ControlClient } from "./control-client";

export function addRoomCommands(program: Program, client: ControlClient): void {
  program
    .command("volume <name> <volume>")
    .description("set a room's volume or a group's level: 0 to 100, or a step such as +5 or -5")
    .action(async (target: string, text: string) => {
      const value = wholeNumber(text, "Volume");
      if (/^\s*[+-]/.test(text)) await client.send({ type: "volume/step", target, step: value });
      else await client.send({ type: "volume/set", target, volume: value });
    });
  program
    .command("mute <name> <on|off|toggle>")
    .description("mute a room or a group")
    .action(async (target: string, text: string) => {
      const choice = oneOf(text, ["on", "off", "toggle"]);
      if (choice === "toggle") await client.send({ type: "mute/toggle", target });
      else await client.send({ type: "mute/set", target, muted: choice === "on" });
    });
  program
    .command("delay <room> <ms>")
    .description("play this much earlier, for a speaker that sounds late: 0 to 5000")
    .action((room: string, text: string) =>
      client.send({ type: "room/delay", room, delayMs: wholeNumber(text, "Delay") }),
    );
  program
    .command("token <room>")
    .description("print a room's pairing token, which is a secret")
    .action(async (room: string) => console.log(await client.send({ type: "room/token", room })));

  const rooms = program.command("room").description("rename, switch or forget a room");
  rooms
    .command("rename <room> <name>")
    .description("give a room another name")
    .action((room: string, name: string) => client.send({ type: "room/rename", room, name }));
  rooms
    .command("switch <room> <on|off>")
    .description("make a room a player, or stop it being one")
    .action((room: string, text: string) =>
      client.send({ type: "room/enable", room, enabled: isOn(text) }),
    );
  rooms
    .command("forget <room>")
    .description("delete an unplugged room's settings and keys")
    .action((room: string) => client.send({ type: "room/forget", room }));
}
