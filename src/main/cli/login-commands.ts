import type { Command as Program } from "commander";
import { isOn } from "./arguments";

export function addLoginCommands(program: Program): void {
  program
    .command("start-at-login [on|off]")
    .description("show or change whether Roomtone starts in the tray when you log in")
    .action(async (text: string | undefined) => {
      const login = await import("../integrations/login/start-at-login");
      if (text === undefined) return console.log((await login.startsAtLogin()) ? "on" : "off");
      await login.setStartAtLogin(isOn(text));
    });
}
