// The README's picture: six rooms, with the reference server playing to one group and an app to another.

import { expect } from "@playwright/test";
import { startReferenceServer, type ReferenceServer } from "../../e2e/support/reference-server";
import { noise, type SoundServer } from "../../e2e/support/sound-server";
import type { Desktop } from "../../e2e/window/desktop";
import { capture } from "./capture";

const SIZE = { width: 1120, height: 720 };
const PATIENCE = { timeout: 30_000 };

const ROOMS = [
  { name: "Living room", channels: ["front-left", "front-right"], volume: 72 },
  { name: "Kitchen", channels: ["rear-left", "rear-right"], volume: 54 },
  { name: "Dining room", channels: ["front-center", "lfe"], volume: 36 },
  { name: "Patio", channels: ["side-left", "side-right"], volume: 60 },
];
const OTHER_OUTPUTS = ["Study", "Bedroom"];
const DOWNSTAIRS = ["Living room", "Kitchen", "Dining room"];

async function furnish(sound: SoundServer): Promise<void> {
  const described = (name: string): Record<string, string> => ({ "device.description": name });
  await sound.addCard({ name: "card", properties: described("7.1 sound card") });
  for (const [index, { name, channels }] of ROOMS.entries()) {
    const properties = described(name);
    await sound.addPair({ name: `pair${index}`, master: "card", channels, properties });
  }
  for (const name of OTHER_OUTPUTS) {
    const channelMap = ["front-left", "front-right"];
    await sound.addCard({ name, channelMap, properties: described(name) });
  }
}

async function play(app: Desktop, sound: SoundServer, server: ReferenceServer): Promise<void> {
  const { client, page } = app;
  await expect
    .poll(() => server.players().filter(({ ready }) => ready), PATIENCE)
    .toHaveLength(ROOMS.length + OTHER_OUTPUTS.length);
  for (const { name, volume } of [...ROOMS, { name: "Study", volume: 45 }]) {
    await client.send({ type: "volume/set", target: name, volume });
  }
  await client.send({ type: "group/create", name: "Downstairs", rooms: DOWNSTAIRS });
  await client.send({ type: "group/create", name: "Work and garden", rooms: ["Study", "Patio"] });
  await client.send({ type: "group/play-here", group: "Work and garden", enabled: true });
  await client.send({ type: "mixer/layout/pin", target: "Living room", pinned: true });
  await client.send({ type: "room/max-volume", room: "Bedroom", volume: 60 });
  await client.send({ type: "room/delay", room: "Patio", delayMs: 40 });

  sound.paplay(null, noise({ seconds: 120 }));
  await server.command(`play noise ${DOWNSTAIRS.map((name) => `'${name}'`).join(" ")}`);
  await server.command(
    "track 'title=Test signal' 'artist=Roomtone' 'album=Sounds for screenshots' position=82000 duration=214000",
  );
  await server.command("artwork #d9794f");
  await server.command("offer play pause next previous seek shuffle unshuffle repeat_all");
  await expect(page.locator('.room[data-activity="playing"]')).toHaveCount(5, PATIENCE);
  await expect(page.locator('.room .meter[style*="--length"]')).toHaveCount(5, PATIENCE);
  await page.getByRole("img", { name: "Artwork" }).waitFor();
}

export async function pictureHouse(app: Desktop, sound: SoundServer): Promise<void> {
  const server = await startReferenceServer({ name: "Music server" });
  try {
    await furnish(sound);
    await app.client.send({ type: "server/set", address: server.url });
    await play(app, sound, server);
    await capture(app.page, "window", SIZE);
  } finally {
    await server.stop();
  }
}
