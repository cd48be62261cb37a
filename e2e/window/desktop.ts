import { _electron, type ElectronApplication, type Page } from "@playwright/test";
import type { LaunchOptions } from "../../src/main/base/launch-options";
import { electronCommand } from "../../src/main/desktop/runtime";
import { NO_ALSA_DEVICES } from "../support/alsa";
import { cliFor, type Cli } from "../support/roomtone";

type Environment = Record<string, string>;

export interface Desktop extends Cli {
  electron: ElectronApplication;
  page: Page;
  resize(this: void, width: number, height: number): Promise<void>;
}

/** The command that starts a window which the network cannot see. */
export async function desktopCommand(env: Environment, options: Partial<LaunchOptions> = {}) {
  const command = await electronCommand({
    headless: false,
    demo: false,
    mdns: false,
    port: 0,
    ...options,
  });
  return { ...command, env: { ...command.env, ...NO_ALSA_DEVICES, ...env } as Environment };
}

export async function startDesktop(
  env: Environment,
  options: Partial<LaunchOptions> = {},
): Promise<Desktop> {
  const command = await desktopCommand(env, options);
  const electron = await _electron.launch({
    executablePath: command.file,
    args: command.args,
    env: command.env,
    // Otherwise Playwright adds --no-sandbox for every user.
    chromiumSandbox: true,
  });
  const page = await electron.firstWindow();
  page.setDefaultTimeout(15_000);
  await page.getByRole("main").waitFor();

  return {
    electron,
    page,
    ...cliFor(command.env),
    async resize(width, height) {
      await electron.evaluate(
        ({ BrowserWindow }, size) =>
          BrowserWindow.getAllWindows()[0]?.setContentSize(size.width, size.height),
        { width, height },
      );
      await page.waitForFunction(`innerWidth === ${width} && innerHeight === ${height}`);
    },
  };
}
