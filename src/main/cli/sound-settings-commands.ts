import type { Command as Program } from "commander";
import type { ControlClient } from "../integrations/socket/control-client";
import { withSession, type Session } from "./doctor-session";
import type * as Run from "./sound-settings-run";

const SETTINGS_HELP = `
Settings:
  clock-rate        44100, 48000, 88200, 96000, 176400 or 192000
  allowed-rates     some of those, such as 44100,48000
  quantum           64, 128, 256, 512, 1024 or 2048
  resample-quality  0 to 14
  upmix             off, simple or psd
  suspend-seconds   0 (never) to 86400`;

export function addSoundSettingsCommands(program: Program, client: ControlClient): void {
  const act = async (work: (run: typeof Run, session: Session) => Promise<void>): Promise<void> => {
    const run = await import("./sound-settings-run");
    await withSession(client, null, (session) => work(run, session));
  };
  const settings = program
    .command("sound-settings")
    .description("show and change the sound server's own settings")
    .addHelpText("after", SETTINGS_HELP);
  const changing = (usage: string, description: string): Program =>
    settings
      .command(usage)
      .description(description)
      .option("--preview", "show what would be written, and write nothing")
      .option("--json", "answer as JSON");

  settings
    .command("show", { isDefault: true })
    .description("show each value, and the file that it comes from")
    .option("--json", "as JSON")
    .allowExcessArguments()
    .action((options: Run.Options, { args }: Program) =>
      act((run, session) => run.show(session, args, options)),
    );
  changing("set <setting> <value>", "change a setting")
    .addHelpText("after", SETTINGS_HELP)
    .action((name: string, value: string, options: Run.Options) =>
      act((run, session) => run.set(session, name, value, options)),
    );
  changing("rule <app>", "give an app a rule, in place of the one it has")
    .option("--to <name>", "the room or group in which it plays")
    .option("--block-volume", "keep it from changing the volume of outputs")
    .option("--remove", "remove its rule")
    .action((app: string, options: Run.RuleOptions) =>
      act((run, session) => run.rule(session, app, options)),
    );
  changing("reset [setting]", "undo one setting, app-rules, or all that Roomtone has set").action(
    (name: string | undefined, options: Run.Options) =>
      act((run, session) => run.reset(session, name, options)),
  );
  settings
    .command("restart")
    .description("restart the sound server, which interrupts all sound")
    .action(() => act((_, session) => session.send({ type: "sound-settings/restart" })));
}
