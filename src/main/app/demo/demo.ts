// A made-up house on a private sound server. Its settings live in that server's folder.

import type { LaunchOptions } from "../../base/launch-options";
import { loadSink } from "../../outputs/load-sink";
import { formatModuleArguments } from "../../outputs/module-arguments";
import { Core } from "../core";
import { MusicPlayer } from "./music-player";
import { startPrivateServer } from "./private-server";

const CARD = "demo_card";
/** Left whole, to try splitting on. */
const SPARE_CARD = "demo_spare_card";

const ROOMS = [
  { name: "Living room", channels: "front-left,front-right", volume: 60 },
  { name: "Kitchen", channels: "rear-left,rear-right", volume: 45 },
  { name: "Bedroom", channels: "front-center,lfe", volume: 24 },
  { name: "Patio", channels: "side-left,side-right", volume: 36 },
];

const GROUPS = [
  { name: "Whole house", rooms: ["Living room", "Kitchen", "Bedroom", "Patio"] },
  { name: "Downstairs", rooms: ["Living room", "Kitchen"] },
];

async function furnish({ parts: { server }, handlers }: Core): Promise<void> {
  const load = async (
    module: string,
    sink: string,
    description: string,
    values: Record<string, string>,
  ): Promise<void> => {
    const properties = { "device.description": description };
    const argument = formatModuleArguments({
      sink_name: sink,
      ...values,
      sink_properties: properties,
    });
    await loadSink(server, sink, { name: module, argument });
  };
  const surround = {
    format: "float32le",
    rate: "48000",
    channels: "8",
    channel_map: ROOMS.map(({ channels }) => channels).join(","),
    ...(server.state().kind === "pulseaudio" && { norewinds: "1" }),
  };
  await load("module-null-sink", CARD, "7.1 sound card", surround);
  for (const [index, { name, channels, volume }] of ROOMS.entries()) {
    await load("module-remap-sink", `demo_pair${index + 1}`, name, {
      master: CARD,
      channels: "2",
      channel_map: "front-left,front-right",
      master_channel_map: channels,
      remix: "no",
    });
    await server.until(({ sinkInputs }) => sinkInputs.length > index);
    await handlers["volume/set"]({ type: "volume/set", target: name, volume });
  }
  await load("module-null-sink", SPARE_CARD, "USB 7.1 sound card", surround);
  await handlers["room/enable"]({ type: "room/enable", room: SPARE_CARD, enabled: false });
  for (const group of GROUPS) await handlers["group/create"]({ type: "group/create", ...group });
}

export async function startDemo(
  options: LaunchOptions,
): Promise<{ core: Core; stop(): Promise<void> }> {
  const soundServer = await startPrivateServer();
  let core: Core | undefined;
  const stop = async (): Promise<void> => {
    await core?.close();
    await soundServer.stop();
  };
  try {
    // Never advertised: a server would remember these rooms for good.
    core = await Core.start({
      env: soundServer.env,
      soundServer: soundServer.address,
      server: options.server,
      port: options.port ?? 0,
      mdns: false,
      demo: true,
    });
    await furnish(core);
    await core.published();
  } catch (error) {
    await stop();
    throw error;
  }
  const player = new MusicPlayer(core.parts.server);
  player.playTo(core.state().groups[0]?.sink ?? null);
  core.subscribe(({ groups }) => player.playTo(groups[0]?.sink ?? null));
  return { core, stop };
}
