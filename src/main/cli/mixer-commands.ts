import type { Command as Program } from "commander";
import type { MixerState } from "../../shared/mixer";
import type { ControlClient } from "../integrations/socket/control-client";
import { isOn, percent } from "./arguments";
import { sendGuarded, YES_HELP, type Confirmed } from "./louder";
import { printable } from "./status-text";

function appLines({ apps, remembered }: MixerState): string[] {
  const idWidth = Math.max(0, ...apps.map(({ id }) => id.length));
  const nameWidth = Math.max(0, ...apps.map(({ name }) => name.length));
  const streams = apps.map(({ id, name, title, volume, muted, playing, place }) => {
    const details = [
      `${playing ? "Playing" : "Paused"}${place ? ` in ${place.name}` : ""}`,
      muted && "muted",
      title,
    ].filter(Boolean);
    const level = String(volume ?? "-").padStart(3);
    return `${id.padStart(idWidth)}  ${name.padEnd(nameWidth)} ${level}  ${details.join(", ")}`;
  });
  const rules = remembered.map(
    ({ name, place, available }) =>
      `${name} always plays in ${place.name}${available ? "" : ", which is not there now"}`,
  );
  return [...(streams.length > 0 ? streams : ["No app is playing."]), ...rules].map(printable);
}

export function addMixerCommands(program: Program, client: ControlClient): void {
  const apps = program.command("app").description("list, move and turn down other programs");
  apps
    .command("list")
    .description("show each app's streams, and the places that are remembered")
    .option("--json", "print JSON")
    .action(async ({ json }: { json?: boolean }) => {
      const { mixer } = await client.status();
      const shown = { apps: mixer.apps, remembered: mixer.remembered };
      console.log(json ? JSON.stringify(shown, null, 2) : appLines(mixer).join("\n"));
    });
  apps
    .command("move <app> <place>")
    .description("play an app, or one stream by its id, in a room or group")
    .option("--always", "and whenever it plays from now on")
    .option("--yes", YES_HELP)
    .action((app: string, place: string, options: Confirmed & { always?: boolean }) => {
      const type = options.always ? "mixer/app/remember" : "mixer/app/move";
      return sendGuarded(client, { type, app, place }, options);
    });
  apps
    .command("forget <app>")
    .description("undo --always")
    .action((app: string) => client.send({ type: "mixer/app/forget", app }));
  apps
    .command("volume <app> <volume...>")
    .description("set an app's volume, from 0 to 150")
    .action((app: string, words: string[]) =>
      client.send({ type: "mixer/app/volume", app, volume: percent(words) }),
    );
  apps
    .command("mute <app> <on|off>")
    .description("mute or unmute an app")
    .action((app: string, text: string) =>
      client.send({ type: "mixer/app/mute", app, muted: isOn(text) }),
    );
}
