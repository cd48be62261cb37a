import type { Command as Program } from "commander";
import type { DeviceChoice, DeviceKind, DeviceState, MixerState } from "../../shared/mixer";
import { resolveChannels } from "../outputs/channels";
import { findNamed, notFound } from "../features/rooms/names";
import type { ControlClient } from "../integrations/socket/control-client";
import { isOn, percent } from "./arguments";
import { sendGuarded, YES_HELP, type Confirmed } from "./louder";
import { printable } from "./status-text";

interface Options {
  input?: true;
}

function choicesLine(title: string, choices: DeviceChoice[], active: string | null): string[] {
  const names = choices.map(({ id, name }) => (id === active ? `[${name}]` : name));
  return choices.length > 1 ? [`    ${title}: ${names.join("; ")}`] : [];
}

function deviceLines({ name, id, volume, muted, isDefault, ports, port }: DeviceState): string[] {
  const details = [`${volume}%`, muted && "muted", isDefault && "default"].filter(Boolean);
  return [`  ${name} (${id}): ${details.join(", ")}`, ...choicesLine("Ports", ports, port)];
}

function listing({ outputs, inputs, recording, cards }: MixerState): string[] {
  const sections = {
    Outputs: outputs.flatMap(deviceLines),
    Inputs: inputs.flatMap(deviceLines),
    Recording: recording.map(({ name }) => `  ${name}`),
    Cards: cards.flatMap((card) => [
      `  ${card.name}`,
      ...choicesLine("Profiles", card.profiles, card.profile),
    ]),
  };
  return Object.entries(sections).flatMap(([title, lines]) =>
    lines.length > 0 ? [title, ...lines] : [],
  );
}

export function addDeviceCommands(program: Program, client: ControlClient): void {
  const devices = program.command("device").description("list and set outputs, inputs and cards");
  const which = (device: string, { input }: Options): { kind: DeviceKind; device: string } => ({
    kind: input ? "input" : "output",
    device,
  });
  const setting = (usage: string, description: string): Program =>
    devices.command(usage).description(description).option("--input", "an input, not an output");

  devices
    .command("list")
    .description("show the devices, and the apps that are recording")
    .option("--json", "as JSON")
    .action(async ({ json }: { json?: true }) => {
      const { mixer } = await client.status();
      const { outputs, inputs, recording, cards } = mixer;
      const shown = JSON.stringify({ outputs, inputs, recording, cards }, null, 2);
      console.log(json ? shown : listing(mixer).map(printable).join("\n") || "There is no device.");
    });
  setting("volume <device> <volume...>", "set a device's volume, from 0 to 150")
    .option("--channel <channel>", "of one channel alone")
    .action(async (name: string, words: string[], options: Options & { channel?: string }) => {
      const reference = { ...which(name, options), volume: percent(words) };
      if (!options.channel) return client.send({ type: "mixer/device/volume", ...reference });
      const all = (await client.status()).mixer[`${reference.kind}s`];
      const device = findNamed(all, name);
      if (!device) throw notFound(reference.kind, name, all);
      const channels = device.channels.map(({ position }) => position);
      const [position = ""] = resolveChannels([options.channel], { name: device.name, channels });
      return client.send({ type: "mixer/device/channel", ...reference, position });
    });
  setting("balance <device> <balance...>", "from -100, left only, to 100")
    .allowUnknownOption()
    .action((name: string, words: string[], options: Options) =>
      client.send({
        type: "mixer/device/balance",
        ...which(name, options),
        balance: percent(words, "Balance"),
      }),
    );
  setting("mute <device> <on|off>", "mute or unmute a device").action(
    (name: string, text: string, options: Options) =>
      client.send({ type: "mixer/device/mute", ...which(name, options), muted: isOn(text) }),
  );
  setting("default <device>", "make a device the default")
    .option("--yes", YES_HELP)
    .action((name: string, options: Options & Confirmed) =>
      sendGuarded(client, { type: "mixer/device/default", ...which(name, options) }, options),
    );
  setting("port <device> <port>", "choose a device's port").action(
    (name: string, port: string, options: Options) =>
      client.send({ type: "mixer/device/port", ...which(name, options), port }),
  );
  devices
    .command("profile <card> <profile>")
    .description("switch a card's profile")
    .action((card: string, profile: string) =>
      client.send({ type: "mixer/card/profile", card, profile }),
    );
}
