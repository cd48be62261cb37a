import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { desktopCommand, startDesktop } from "./desktop";
import { execute, expect, test as base } from "./fixtures";

const test = base.extend<{ emptyHome: Record<string, string> & { HOME: string } }>({
  /** The environment of a user with no settings and no sound server. */
  // oxlint-disable-next-line no-empty-pattern -- Playwright reads the dependencies from it.
  async emptyHome({}, provide) {
    const home = mkdtempSync(join(tmpdir(), "roomtone-"));
    const folder = (name: string) => {
      mkdirSync(join(home, name), { mode: 0o700 });
      return join(home, name);
    };
    await provide({
      HOME: home,
      TMPDIR: folder("tmp"),
      XDG_CONFIG_HOME: folder("config"),
      XDG_CACHE_HOME: folder("cache"),
      XDG_RUNTIME_DIR: folder("run"),
      PULSE_SERVER: `unix:${home}/no-server`,
      DBUS_SYSTEM_BUS_ADDRESS: `unix:path=${home}/no-bus`,
      DBUS_SESSION_BUS_ADDRESS: `unix:path=${home}/no-bus`,
    });
    rmSync(home, { recursive: true, force: true });
  },
});

test("a second launch shows the first one's window and ends", async ({ app, sound }) => {
  const window = await app.electron.browserWindow(app.page);
  await window.evaluate((handle) => handle.hide());
  const { file, args, env } = await desktopCommand(sound.env);
  await promisify(execFile)(file, args, { env, cwd: tmpdir() });
  await expect.poll(() => window.evaluate((handle) => handle.isVisible())).toBe(true);
});

test("a port in use gets one line and a failing exit code", async ({ emptyHome }) => {
  const holder = createServer().listen(0);
  await once(holder, "listening");
  const { port } = holder.address() as AddressInfo;
  const { file, args, env } = await desktopCommand(emptyHome, { port });
  await expect(
    promisify(execFile)(file, args, { env }).finally(() => holder.close()),
  ).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringMatching(new RegExp(`^.*${port}.* in use.*\\n(?! +at )`, "m")),
  });
});

test("with no sound server the window says so, and quitting ends all", async ({ emptyHome }) => {
  const { electron, page } = await startDesktop(emptyHome);
  await expect(page.getByText("No sound server", { exact: true })).toBeVisible();
  const exit = once(electron.process(), "exit");
  await electron.close();
  expect(await exit).toEqual([0, null]);
  expect(
    readdirSync(join(emptyHome.HOME, "config")).filter(
      (name) => name !== "roomtone" && name !== "pulse",
    ),
  ).toEqual([]);
});

test("the demo plays in four rooms, and leaves nothing behind on SIGTERM", async ({
  emptyHome,
}) => {
  const { electron, page } = await startDesktop(
    { ...emptyHome, XDG_CURRENT_DESKTOP: "GNOME" },
    { demo: true },
  );
  await expect(page.getByText("This is the demo.")).toBeVisible();
  await expect(page.getByRole("region", { name: "Rooms" }).getByText(/^Playing/)).toHaveCount(4);
  await expect(page.getByRole("article")).toHaveCount(2);
  expect(await execute(page, { type: "desktop/start-at-login", enabled: true })).toEqual({
    ok: false,
    error: "The demo cannot change what starts at login",
  });

  const exit = once(electron.process(), "exit");
  electron.process().kill("SIGTERM");
  expect(await exit).toEqual([0, null]);
  // System libraries leave caches, as they do for every program.
  const ours = () =>
    readdirSync(emptyHome.HOME, { recursive: true, encoding: "utf8" }).filter((path) =>
      /roomtone|^tmp\/|^config\/|pulse/i.test(path),
    );
  await expect.poll(ours).toEqual([]);
});
