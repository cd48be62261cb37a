// One sound server and one window serve all tests. Each test starts with no rooms and no groups.

import { test as base, expect, type Locator, type Page } from "@playwright/test";
import type { Command, Reply } from "../../src/shared/commands";
import type { WindowApi } from "../../src/shared/ipc";
import type { AppState } from "../../src/shared/state";
import { startSoundServer, type AddedSink, type SoundServer } from "../support/sound-server";
import { startDesktop, type Desktop } from "./desktop";

export { expect };

interface TestFixtures {
  /** Plugs in a stereo output, and waits until its room is shown. */
  plugIn: (name: string) => Promise<AddedSink>;
}

let sinkCount = 0;

export const test = base.extend<TestFixtures, { sound: SoundServer; app: Desktop }>({
  sound: [
    // oxlint-disable-next-line no-empty-pattern -- Playwright reads the dependencies from it.
    async ({}, provide) => {
      const sound = await startSoundServer("pulseaudio");
      await provide(sound);
      await sound.stop();
    },
    { scope: "worker" },
  ],

  app: [
    async ({ sound }, provide) => {
      const app = await startDesktop(sound.env);
      await provide(app);
      await app.electron.close();
    },
    { scope: "worker" },
  ],

  async page({ app }, provide) {
    const errors: Error[] = [];
    const collect = (error: Error) => errors.push(error);
    app.page.on("pageerror", collect);
    await provide(app.page);
    app.page.off("pageerror", collect);
    expect(errors).toEqual([]);
  },

  async plugIn({ page, sound }, provide) {
    const sinks: AddedSink[] = [];
    await provide(async (name) => {
      const sink = await sound.addCard({
        name: `output${++sinkCount}`,
        channelMap: ["front-left", "front-right"],
        properties: { "device.description": name },
      });
      sinks.push(sink);
      await roomRow(page, name).waitFor();
      return sink;
    });

    const remaining = await sound.sinkNames();
    for (const sink of sinks) if (remaining.includes(sink.name)) await sink.remove();
    await clear(page);
  },
});

async function clear(page: Page) {
  const whole = await page.evaluate<{ value: AppState }>("new Promise(roomtone.watch)");
  const { groups, rooms, offRooms } = whole.value;
  const commands: Command[] = [
    { type: "server/set", address: null },
    ...groups
      .filter(({ kind }) => kind === "saved")
      .map(({ id }): Command => ({ type: "group/delete", group: id })),
    ...[...rooms, ...offRooms].map(({ id }): Command => ({ type: "room/forget", room: id })),
  ];
  for (const command of commands) {
    // The room of a sink that has been gone for a while may be forgotten by itself meanwhile.
    await expect
      .poll(() => execute(page, command).then((reply) => (reply.ok ? "Done" : reply.error)))
      .toMatch(/^(Done|There is no room named)/);
  }
  await page.reload();
  await page.getByText("No rooms yet").waitFor();
}

/** Sends a command as the page does. */
export function execute(page: Page, command: Command): Promise<Reply> {
  return page.evaluate(
    (sent) => (globalThis as unknown as { roomtone: WindowApi }).roomtone.execute(sent),
    command,
  );
}

export function roomRow(page: Page, name: string) {
  return page.getByRole("region", { name: "Rooms" }).getByRole("listitem", { name, exact: true });
}

export function groupCard(page: Page, name: string) {
  return page.getByRole("article", { name, exact: true });
}

export function slider(page: Page, of: string) {
  return page.getByRole("slider", { name: `${of} volume`, exact: true });
}

export async function chooseOption(page: Page, of: string, item: string) {
  await page.getByRole("button", { name: `Options for ${of}`, exact: true }).click();
  await page.getByRole("menuitem", { name: item }).click();
}

/** Presses on a slider's thumb. The function it gives drags it to a volume, the button still down. */
export async function grab(input: Locator) {
  const page = input.page();
  const track = await page.locator(".slider-track", { has: input }).boundingBox();
  if (track === null) throw new Error("The slider is not on screen");
  const moveTo = (volume: number, steps = 8) =>
    page.mouse.move(track.x + (track.width * volume) / 100, track.y + track.height / 2, { steps });
  await moveTo(Number(await input.inputValue()), 1);
  await page.mouse.down();
  return moveTo;
}
