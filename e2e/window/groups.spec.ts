import type { Locator } from "@playwright/test";
import { peakDb } from "../support/measure";
import { startRecording } from "../support/recording";
import { sine } from "../support/sound-server";
import type { Desktop } from "./desktop";
import {
  chooseOption,
  execute,
  expect,
  grab,
  groupCard,
  roomRow,
  slider,
  test as base,
} from "./fixtures";
import { expectSoundLooks } from "./looks";

const test = base.extend<{ downstairs: { card: Locator; level: Locator; kitchenSink: string } }>({
  /** Kitchen at 80 and Study at 40, in one group. */
  async downstairs({ page, plugIn }, provide) {
    const kitchen = await plugIn("Kitchen");
    await plugIn("Study");
    await execute(page, { type: "volume/set", target: "Kitchen", volume: 80 });
    await execute(page, { type: "volume/set", target: "Study", volume: 40 });
    await execute(page, { type: "group/create", name: "Downstairs", rooms: ["Kitchen", "Study"] });
    const card = groupCard(page, "Downstairs");
    await card.waitFor();
    await provide({ card, level: slider(page, "Downstairs group"), kitchenSink: kitchen.name });
  },
});

async function volumes(app: Desktop) {
  return Object.fromEntries((await app.status()).rooms.map(({ name, volume }) => [name, volume]));
}

/** The names of the rooms in each group. */
async function membership(app: Desktop) {
  const { groups, rooms } = await app.status();
  const nameOf = (id: string) => rooms.find((room) => room.id === id)?.name;
  return Object.fromEntries(
    groups.map(({ name, members }) => [name, members.map(({ room }) => nameOf(room))]),
  );
}

test("a group dragged to both ends finds 80/40 again", async ({ app, page, downstairs }) => {
  for (const [level, Kitchen, Study] of [
    [100, 100, 50],
    [0, 0, 0],
    [80, 80, 40],
  ] as const) {
    const dragTo = await grab(downstairs.level);
    await dragTo(level);
    // The members move while the button is still down.
    await expect(slider(page, "Study in Downstairs")).toHaveValue(String(Study));
    await page.mouse.up();
    await expect.poll(() => volumes(app)).toEqual({ Kitchen, Study });
  }
});

test("a member shows its ratio and its limit, until all are made equal", async ({
  app,
  page,
  downstairs,
}) => {
  const study = downstairs.card.getByRole("listitem", { name: "Study" });
  await expect(study).toContainText("×0.50");
  await slider(page, "Study in Downstairs").press("End");
  await expect(study).toContainText("×1.25");
  await expect(study).not.toContainText("At limit");
  await downstairs.level.press("PageUp");
  await expect(study).toContainText("At limit");

  await chooseOption(page, "Downstairs group", "Make all equal");
  await expect(study).toContainText("×1.00");
  expect(await volumes(app)).toEqual({ Kitchen: 90, Study: 90 });
});

test("making all equal asks before a blast, and can be undone", async ({
  app,
  page,
  downstairs,
}) => {
  const question = page.getByRole("alertdialog");
  for (const [answer, after] of [
    ["Cancel", { Kitchen: 80, Study: 40 }],
    ["Keep the loudness", { Kitchen: 50, Study: 50 }],
    ["Let it get louder", { Kitchen: 80, Study: 80 }],
  ] as const) {
    await chooseOption(page, "Downstairs group", "Make all equal");
    await expect(question).toContainText("Study will be 18 dB louder");
    if (answer === "Cancel") await expectSoundLooks(app, "louder");
    await question.getByRole("button", { name: answer }).click();
    await expect.poll(() => volumes(app)).toEqual(after);
    if (answer !== "Cancel") await page.getByRole("button", { name: "Undo" }).click();
    await expect(downstairs.level).toHaveValue("80");
    await expect.poll(() => volumes(app)).toEqual({ Kitchen: 80, Study: 40 });
  }
});

test("a double click removes one member, and that can be undone", async ({
  app,
  page,
  downstairs,
}) => {
  const remove = downstairs.card.getByRole("button", { name: "Remove Kitchen from Downstairs" });
  await remove.hover();
  await page.mouse.down();
  await page.mouse.up();
  await expect(remove).toBeHidden();
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });
  await page.getByRole("button", { name: "Undo" }).click();
  await expect.poll(() => membership(app)).toEqual({ Downstairs: ["Study", "Kitchen"] });
  expect(await volumes(app)).toEqual({ Kitchen: 80, Study: 40 });
});

test("arrows go from row to row, M mutes, and the focus survives a removal", async ({
  app,
  page,
  downstairs,
}) => {
  await downstairs.level.press("ArrowDown");
  await expect(slider(page, "Kitchen in Downstairs")).toBeFocused();
  await page.keyboard.press("m");
  await expect.poll(() => app.room("Kitchen")).toMatchObject({ muted: true, volume: 80 });
  await page.getByRole("button", { name: "Remove Kitchen from Downstairs" }).press("Enter");
  await expect(page.getByRole("button", { name: "Remove Study from Downstairs" })).toBeFocused();
});

test("a group that is folded stays so in a new window", async ({ page, downstairs }) => {
  const fold = downstairs.card.getByRole("button", { name: "2 rooms" });
  await fold.click();
  await expect(fold).toHaveAttribute("aria-expanded", "false");
  await page.reload();
  await expect(fold).toHaveAttribute("aria-expanded", "false");
});

test("rooms are dragged into a group and out of it", async ({ app, page, plugIn, downstairs }) => {
  await plugIn("Patio");
  const { card } = downstairs;
  await roomRow(page, "Patio").getByRole("heading").dragTo(card);
  await expect.poll(() => membership(app)).toEqual({ Downstairs: ["Kitchen", "Study", "Patio"] });
  await card.getByText("Study").dragTo(roomRow(page, "Patio"));
  await expect.poll(() => membership(app)).toEqual({ Downstairs: ["Kitchen", "Patio"] });
});

test("a group is made, filled and emptied by keyboard", async ({ app, page, plugIn }) => {
  await plugIn("Kitchen");
  await plugIn("Study");
  await page.getByRole("button", { name: "New group" }).press("Enter");
  await expect(page.getByRole("textbox", { name: "Name" })).toBeFocused();
  await page.keyboard.type("Upstairs");
  for (const key of ["Tab", "Space", "Shift+Tab", "Enter"]) await page.keyboard.press(key);
  await expect.poll(() => membership(app)).toEqual({ Upstairs: ["Kitchen"] });

  await page.getByRole("button", { name: "Add room" }).press("Enter");
  await expect(page.getByRole("menuitem", { name: "Study" })).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(page.getByRole("button", { name: "Add room" })).toBeFocused();
  await page.getByRole("button", { name: "Remove Kitchen from Upstairs" }).press("Enter");
  await expect.poll(() => membership(app)).toEqual({ Upstairs: ["Study"] });
});

test("a renamed and deleted group comes back with its balance on undo", async ({
  app,
  page,
  downstairs,
}) => {
  await chooseOption(page, "Downstairs group", "Rename");
  await page.getByRole("textbox").fill("Ground floor");
  await page.keyboard.press("Enter");
  await expect(downstairs.card).toBeHidden();

  for (const undo of [
    () => page.getByRole("button", { name: "Undo" }).click(),
    () => page.keyboard.press("Control+z"),
  ]) {
    await chooseOption(page, "Ground floor group", "Delete");
    await expect(page.getByText("Deleted Ground floor")).toBeVisible();
    expect((await app.status()).groups).toEqual([]);
    await undo();
    await expect(groupCard(page, "Ground floor")).toBeVisible();
  }
  expect((await app.status()).groups).toMatchObject([
    { level: 80, members: [{ ratio: 1 }, { ratio: 0.5 }] },
  ]);
});

test("this computer is heard through a group, as its sliders and mutes say", async ({
  app,
  page,
  sound,
  downstairs,
}) => {
  const { card } = downstairs;
  await expect(card).toContainText(/\d+ ms latency/);
  await expect(card.getByRole("switch")).toBeEnabled();
  const previousDefault = await sound.pactl("get-default-sink");
  await card.getByText("Play this computer here").click();
  await expect(card.getByRole("switch")).toBeChecked();
  expect(await sound.pactl("get-default-sink")).toBe((await app.status()).groups[0]?.sink);

  const kitchen = await startRecording(sound, downstairs.kitchenSink);
  const playback = sound.paplay(null, sine({ seconds: 60, peakDb: -6 }));
  const hear = (lowDb: number, highDb: number) =>
    kitchen.until(
      ([left]) => left !== undefined && peakDb(left) >= lowDb && peakDb(left) <= highDb,
    );
  try {
    await expect(roomRow(page, "Kitchen")).toContainText(
      "Playing this computer through Downstairs",
    );
    await downstairs.level.press("End");
    await hear(-6.5, -5.5);
    for (const name of ["Mute Kitchen", "Mute Downstairs group"]) {
      await page.getByRole("button", { name, exact: true }).click();
      await hear(-Infinity, -100);
      await page.getByRole("button", { name, exact: true, pressed: true }).click();
      await hear(-6.5, -5.5);
    }
  } finally {
    await Promise.all([playback.stop(), kitchen.stop()]);
  }

  await card.getByText("Play this computer here").click();
  await expect.poll(() => sound.pactl("get-default-sink")).toBe(previousDefault);
});
