import type { Command as Program } from "commander";
import { DEFAULT_PORT, parsePort } from "../base/launch-options";
import type { ControlClient } from "../integrations/socket/control-client";
import type { DoctorOptions } from "./doctor-run";
import { withSession } from "./doctor-session";
import { addSoundSettingsCommands } from "./sound-settings-commands";

export function addDoctorCommands(program: Program, client: ControlClient): void {
  program
    .command("doctor [room]")
    .description(
      "say what is wrong, or why a room or a speaker is silent; fails if it finds a fault",
    )
    .option("--json", "as a report that holds no keys, fit for a bug report")
    .option("--fix <finding>", "apply the fix of a finding, by its id or its code")
    .option("--port <n>", "the port to check if Roomtone is not running", parsePort, DEFAULT_PORT)
    .action(async (room: string | undefined, options: DoctorOptions & { port: number }) => {
      const { runDoctor } = await import("./doctor-run");
      await withSession(client, options.port, (session) => runDoctor(session, room, options));
    });
  addSoundSettingsCommands(program, client);
}
