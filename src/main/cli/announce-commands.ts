import type { Command as Program } from "commander";
import { UserError } from "../base/errors";
import type { ControlClient } from "../integrations/socket/control-client";
import { percent } from "./arguments";
import { pathOf } from "./files";
import { printNotes } from "./status-text";

interface Options {
  file?: string;
  say?: string;
  voice?: string;
  volume?: string;
  stop?: true;
}

async function announce(client: ControlClient, targets: string[], options: Options): Promise<void> {
  const { file, say, voice, stop } = options;
  if ([file, say, stop].filter((given) => given !== undefined).length !== 1) {
    throw new UserError("Give one of --file FILE, --say TEXT and --stop");
  }
  if (voice !== undefined && say === undefined) throw new UserError("--voice goes with --say");
  if (stop) return client.send({ type: "announce/stop", targets });
  const volume = options.volume === undefined ? undefined : percent(options.volume);
  const answer = await client.send(
    say === undefined
      ? { type: "announce/file", targets, volume, file: pathOf(file ?? "") }
      : { type: "announce/say", targets, volume, text: say, voice },
  );
  printNotes(answer);
}

export function addAnnounceCommands(program: Program, client: ControlClient): void {
  program
    .command("announce [name...]")
    .description("play a sound or say something in rooms, speakers or groups, over their music")
    .option("--file <file>", "a WAV, FLAC, MP3 or Ogg file")
    .option("--say <text>", "speak this, with espeak-ng")
    .option("--voice <voice>", "one of espeak-ng's voices, such as de (default: your language)")
    .option("--volume <n>", "play it at this volume, and not at each room's own")
    .option("--stop", "end the announcements that play or wait there, or with no name, all")
    .action((targets: string[], options: Options) => announce(client, targets, options));
}
