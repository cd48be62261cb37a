// Two Roomtones on one card, so that one recording shows a room beside a speaker.

import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import type { ServerKind } from "../../src/main/app/demo/private-server";
import { startHouse, type CardName } from "../support/house";
import type { Network } from "../support/network";
import { startRecording } from "../support/recording";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import type { SoundServer } from "../support/sound-server";

/** One with folders of its own, and just one room, at volume 100. */
export async function startComputer(
  server: SoundServer,
  room: string,
  prefix?: string[],
): Promise<Roomtone> {
  const folder = (name: string) => {
    mkdirSync(join(server.directory, room, name), { recursive: true, mode: 0o700 });
    return join(server.directory, room, name);
  };
  const folders = {
    XDG_CONFIG_HOME: folder("config"),
    XDG_STATE_HOME: folder("state"),
    XDG_RUNTIME_DIR: folder("run"),
  };
  const app = await startRoomtone(
    { ...server.env, ...folders, PIPEWIRE_RUNTIME_DIR: server.env.XDG_RUNTIME_DIR },
    { prefix },
  );
  onTestFinished(() => app.stop().then(() => {}));
  for (const { id, name } of (await app.status()).rooms) {
    if (name === room) await app.client.send({ type: "volume/set", target: id, volume: 100 });
    else await app.client.send({ type: "room/enable", room: id, enabled: false });
  }
  return app;
}

/** `here` has the room Front, and `there` the room Rear. */
export async function startTwoComputers(
  kind: ServerKind,
  network?: Network,
  shape: CardName = "5.1",
) {
  const { server } = await startHouse(kind, shape);
  onTestFinished(server.stop);
  // PulseAudio would move the recording along with the default source.
  await server.pactl("set-default-source", "card.monitor");
  const recording = await startRecording(server, "card");
  onTestFinished(recording.stop);
  const here = await startComputer(server, "Front", network?.first.prefix);
  const there = await startComputer(server, "Rear", network?.second.prefix);
  const speaker = async (name: string) =>
    (await here.status()).speakers.find((one) => one.name === name);
  const untilIt = (name: string, activity: string) =>
    expect.poll(async () => (await speaker(name))?.activity).toBe(activity);
  const {
    rooms,
    network: { port },
  } = await there.status();
  const url = `ws://127.0.0.1:${port}/sendspin/${rooms[0]!.id}`;
  return { server, recording, here, there, url, speaker, untilIt };
}

/** The same, with Rear as the speaker Patio, and both in the group House. */
export async function startGroupOfTwo(kind: ServerKind) {
  const rig = await startTwoComputers(kind);
  await rig.here.run("speaker", "add", rig.url, "--name", "Patio");
  await rig.here.run("group", "create", "House", "Front", "Patio");
  return { ...rig, sink: (await rig.here.group("House"))!.sink! };
}
