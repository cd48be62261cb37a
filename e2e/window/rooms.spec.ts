import { chooseOption, expect, grab, roomRow, slider, test } from "./fixtures";

test("a room's slider follows the pointer, the keys and the wheel", async ({
  app,
  page,
  plugIn,
}) => {
  await plugIn("Kitchen");
  const volume = async () => (await app.status()).rooms[0]?.volume;

  const dragTo = await grab(slider(page, "Kitchen"));
  await dragTo(60);
  await page.mouse.up();
  await expect.poll(volume).toBe(60);

  await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("PageUp");
  await expect.poll(volume).toBe(69);

  await page.mouse.wheel(0, 120);
  await expect.poll(volume).toBe(67);

  await app.run("volume", "Kitchen", "12");
  await expect(slider(page, "Kitchen")).toHaveValue("12");
});

test("a change from elsewhere waits until the pointer lets go", async ({ app, page, plugIn }) => {
  await plugIn("Kitchen");
  const dragTo = await grab(slider(page, "Kitchen"));
  await dragTo(70);
  await expect.poll(async () => (await app.status()).rooms[0]?.volume).toBe(70);

  await app.run("volume", "Kitchen", "5");
  // States arrive in order, so once the mute shows, the page has heard of the volume too.
  await app.run("mute", "Kitchen", "on");
  await expect(page.getByRole("button", { name: "Mute Kitchen", pressed: true })).toBeVisible();
  await expect(slider(page, "Kitchen")).toHaveValue("70");

  await page.mouse.up();
  await expect(slider(page, "Kitchen")).toHaveValue("5");
});

test("a room is renamed by keyboard, and markup in its name stays text", async ({
  app,
  page,
  plugIn,
}) => {
  await plugIn("Kitchen");
  await page.getByRole("button", { name: "Options for Kitchen" }).press("Enter");
  await expect(page.getByRole("menuitem", { name: "Rename" })).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(page.getByRole("textbox", { name: "Name" })).toBeFocused();
  await page.keyboard.press("Delete");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toHaveText("A name cannot be empty");

  const name = `<img src=x><b>"Küche" &amp; 台所</b>`;
  await page.keyboard.insertText(name);
  await page.keyboard.press("Enter");
  await expect(roomRow(page, name).getByRole("heading")).toHaveText(name);
  await expect(page.locator("main img, main b")).toHaveCount(0);
  await expect(page.getByRole("button", { name: `Options for ${name}` })).toBeFocused();
  expect((await app.status()).rooms[0]?.name).toBe(name);
});

test("a room is switched off and on, and forgotten once unplugged", async ({
  app,
  page,
  plugIn,
}) => {
  const sink = await plugIn("Kitchen");
  await plugIn("Study");

  await chooseOption(page, "Kitchen", "Switch off");
  await expect(roomRow(page, "Kitchen")).toBeHidden();
  expect((await app.status()).offRooms).toMatchObject([{ name: "Kitchen" }]);

  await page.getByRole("button", { name: "Switched off (1)" }).click();
  await page.getByRole("button", { name: "Switch on" }).click();
  await expect(slider(page, "Kitchen")).toBeAttached();
  expect((await app.status()).offRooms).toEqual([]);

  await page.getByRole("button", { name: "Options for Kitchen" }).click();
  await expect(page.getByRole("menu")).not.toContainText("Forget");
  await sink.remove();
  await page.getByRole("menuitem", { name: "Forget" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Forget" }).click();
  await expect(roomRow(page, "Kitchen")).toBeHidden();
  expect((await app.status()).rooms).toMatchObject([{ name: "Study" }]);
});
