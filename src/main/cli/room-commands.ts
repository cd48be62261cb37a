import type { Command as Program } from "commander";
import { isNothing } from "../../shared/words";
import { UserError } from "../base/errors";
import type { ControlClient } from "../integrations/socket/control-client";
import { isOn, oneOf, percent, textOf, UNITS, wholeNumber } from "./arguments";
import { sendGuarded, YES_HELP, type Confirmed } from "./louder";

export function addRoomCommands(program: Program, client: ControlClient): void {
  program
    .command("delay <member> <ms...>")
    .description("play this much earlier, for a speaker that sounds late: 0 to 5000")
    .action((room: string, words: string[]) =>
      client.send({
        type: "room/delay",
        room,
        delayMs: wholeNumber(words, "Delay", UNITS.milliseconds),
      }),
    );
  program
    .command("delay-trim <member> <microseconds...>")
    .description("add this to its delay: -999 to 999 µs")
    // Or "-250us" would be one.
    .allowUnknownOption()
    .action((room: string, words: string[]) =>
      client.send({
        type: "room/delay-trim",
        room,
        delayTrimUs: wholeNumber(words, "The trim", UNITS.microseconds),
      }),
    );
  program
    .command("token <room>")
    .description("print a room's pairing token, which is a secret")
    .option("--qr", "also as a QR code")
    .action(async (room: string, { qr }: { qr?: true }) => {
      const token = await client.send({ type: "room/token", room });
      if (qr) console.log((await import("uqr")).renderUnicodeCompact(token, { border: 2 }));
      console.log(token);
    });

  const rooms = program.command("room").description("change a room's settings");
  rooms
    .command("rename <room> <new-name>")
    .description("give a room another name")
    .action((room: string, name: string) => client.send({ type: "room/rename", room, name }));
  rooms
    .command("switch <room> <on|off>")
    .description("make a room a player, or stop it being one")
    .action((room: string, text: string) =>
      client.send({ type: "room/enable", room, enabled: isOn(text) }),
    );
  rooms
    .command("play-here <room> [on|off]")
    .description("make the room this computer's default output, or go back")
    .option("--yes", YES_HELP)
    .action((room: string, text: string | undefined, options: Confirmed) =>
      sendGuarded(client, { type: "room/play-here", room, enabled: isOn(text ?? "on") }, options),
    );
  rooms
    .command("forget <room>")
    .description("delete an unplugged room's settings and keys")
    .action((room: string) => client.send({ type: "room/forget", room }));
  rooms
    .command("identify <output> <room|new>")
    .description('answer "Is this Kitchen?" about an output that looks like an unplugged room')
    .action((room: string, answer: string) =>
      client.send({ type: "room/identify", room, is: /^\s*new\s*$/i.test(answer) ? null : answer }),
    );
  addSettingCommands(rooms, client);
}

function addSettingCommands(rooms: Program, client: ControlClient): void {
  rooms
    .command("volume-control <room> <app|device|fixed>")
    .description("set the volume by Roomtone's gain, by the output's own, or not at all")
    .option("--yes", "even if the room gets louder")
    .action(async (room: string, text: string, { yes }: { yes?: true }) => {
      const control = oneOf(text, ["app", "device", "fixed"]);
      const type = "room/volume-control";
      const { question } = await client.send({ type, room, control, confirmed: yes });
      if (question) throw new UserError(`${question} If so, add --yes`);
    });
  rooms
    .command("max-volume <member> <volume...>")
    .description("set a volume that nothing can exceed, for a room or a speaker")
    .action((room: string, words: string[]) => {
      const volume = isNothing(textOf(words)) ? 100 : percent(words);
      return client.send({ type: "room/max-volume", room, volume });
    });
  rooms
    .command("device-ceiling <room> <volume|none...>")
    .description("lower the output's own volume to this whenever it appears")
    .action((room: string, words: string[]) => {
      const volume = isNothing(textOf(words)) ? null : percent(words);
      return client.send({ type: "room/device-ceiling", room, volume });
    });
  rooms
    .command("keep-awake <room> <seconds...>")
    .description("stream silence this long after the music")
    .action((room: string, words: string[]) => {
      const seconds = isNothing(textOf(words)) ? 0 : wholeNumber(words, "The time", UNITS.seconds);
      return client.send({ type: "room/keep-awake", room, seconds });
    });
  rooms
    .command("move <room> <output>")
    .description("play a room on another output, whose own room is switched off")
    .option("--yes", YES_HELP)
    .action((room: string, to: string, options: Confirmed) =>
      sendGuarded(client, { type: "room/move", room, to }, options),
    );
  rooms
    .command("clicks [room...]")
    .description("play a click track in these rooms, to set delays by; with none, stop")
    .action((names: string[]) => client.send({ type: "room/clicks", rooms: names }));
  rooms
    .command("details <room>")
    .description("print the clock, buffer and sync error as JSON")
    .action(async (room: string) => {
      console.log(JSON.stringify(await client.send({ type: "room/details/read", room }), null, 2));
    });
}
