// What happens in a house while its music plays. Each says first which rooms it involves.

import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { sine, type Signal } from "../../e2e/support/sound-server";
import { waveOf } from "../../e2e/support/wave";
import type { Involvement } from "./ear";
import type { Fault } from "./faults";
import { cameTrue, GROUPS, type House } from "./house";
import type { Random } from "./random";

const PITCH_HZ = 3000;
const WITHIN_MS = 30_000;

function toneOf(seconds: number): Signal {
  return sine({ seconds, peakDb: -12, frequencyHz: PITCH_HZ });
}

function involve(house: House, rooms: string[], involvement: Involvement): void {
  for (const room of rooms) house.involved?.set(room, involvement);
}

function playToGroup(least: number, most: number, involvement: Involvement): Fault {
  return async (house, random) => {
    const [name, rooms] = random.pick(Object.entries(GROUPS));
    involve(house, rooms, involvement);
    const group = await house.app.group(name);
    if (!group?.sink) throw new Error(`${name} has no sink`);
    await house.sound.paplay(group.sink, toneOf(random.between(least, most))).done;
    await cameTrue(async () => !(await house.app.group(name))?.playing, WITHIN_MS);
  };
}

async function announce(house: House, random: Random): Promise<void> {
  const { app, sound } = house;
  const names = random.shuffled(house.rooms.map(({ name }) => name));
  const targets = names.slice(0, Math.ceil(random.between(0, 5)));
  const file = join(sound.directory, "announcement.wav");
  await writeFile(file, waveOf(toneOf(random.between(0.2, 3))));
  involve(house, targets, "overlaid");
  await app.client.send({ type: "announce/file", targets, file });
  const isOver = async (): Promise<boolean> =>
    !(await app.status()).rooms.some(({ announcing }) => announcing);
  await cameTrue(isOver, WITHIN_MS);
}

export const EVERYDAY = {
  beep: playToGroup(0.05, 1, "overlaid"),
  "local-playback": playToGroup(3.5, 8, "interrupted"),
  announcement: announce,
  async "card-away"(house, random) {
    const card = random.pick(house.cards);
    // Half of them outlast the time for which an idle room stays a player.
    const awayMs = random.pick([random.between(0, 3000), 17_000]);
    involve(
      house,
      card.rooms.map(({ name }) => name),
      "interrupted",
    );
    await house.unplug(card);
    await delay(awayMs);
    await house.plug(card);
  },
} satisfies Record<string, Fault>;
