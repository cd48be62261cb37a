import type { Command as Program } from "commander";
import { UserError } from "../base/errors";
import type { ControlClient } from "../integrations/socket/control-client";
import { isOn, isStep, oneOf, percent } from "./arguments";
import { printable } from "./status-text";

async function changeVolume(client: ControlClient, target: string, words: string[]): Promise<void> {
  const before = await client.send({ type: "volume/read", target });
  if (words.length === 0) return console.log(`${before.volume}${before.muted ? " muted" : ""}`);
  const value = percent(words);
  if (isStep(words)) await client.send({ type: "volume/step", target, step: value });
  else await client.send({ type: "volume/set", target, volume: value });

  const { name, volume, held } = await client.send({ type: "volume/read", target });
  const wanted = isStep(words) ? before.volume + value : value;
  const lines = held.map((room) => `${room.name} stays at ${room.volume}, its maximum`);
  if (wanted > volume) lines.push(`${name} is at ${volume}, its maximum`);
  if (wanted < 0) lines.push(`${name} is at 0, its minimum`);
  for (const line of lines) console.error(printable(line));
}

export function addVolumeCommands(program: Program, client: ControlClient): void {
  program
    .command("volume <name> [volume...]")
    .description(
      "print the volume of a room, a speaker or a group, or set it: 0 to 100, or a step such as +5 or -5",
    )
    // Commander would take "-5%" for an option.
    .allowUnknownOption()
    .action((target: string, words: string[]) => changeVolume(client, target, words));
  program
    .command("mute <name> [on|off|toggle]")
    .description("mute a room, a speaker or a group")
    .action(async (target: string, text = "on") => {
      const choice = oneOf(text, ["on", "off", "toggle"]);
      if (choice === "toggle") await client.send({ type: "mute/toggle", target });
      else await client.send({ type: "mute/set", target, muted: choice === "on" });
    });
  program
    .command("mute-all [on|off]")
    .description("silence this computer, or unmute what that muted")
    .action((text = "on") => client.send({ type: "all-rooms/mute", muted: isOn(text) }));
  program
    .command("one-volume <yes|no>")
    .description(
      "give rooms from an earlier release their output's own volume, at the same loudness",
    )
    .action(async (text: string) => {
      const accepted = isOn(text);
      const { rooms, offRooms } = await client.status();
      if (![...rooms, ...offRooms].some(({ settings }) => settings.isOffered))
        throw new UserError(
          'No room is waiting for that answer. See "roomtone room volume-control"',
        );
      await client.send({ type: "all-rooms/device-control", accepted });
    });
}
