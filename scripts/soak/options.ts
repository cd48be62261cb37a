import { Command, InvalidArgumentError, Option } from "commander";
import type { ServerKind } from "../../src/main/app/demo/private-server";

export interface Options {
  minutes: number;
  faults: number;
  seed: number;
  soundServer: ServerKind;
  /** Kinds of fault. By default, all. */
  only?: string[];
  everyday: boolean;
  build: boolean;
}

function positive(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("It must be a number above 0.");
}

export function parseOptions(kinds: string[]): Options {
  return new Command("npm run soak --")
    .description("Plays in 16 rooms through random faults, and listens for each room to come back.")
    .option("--minutes <n>", "how long to spread the faults over", positive, 30)
    .option("--faults <n>", "how many faults", positive, 200)
    .option("--seed <n>", "the same seed gives the same faults", positive, 1)
    .addOption(
      new Option("--sound-server <kind>").choices(["pulseaudio", "pipewire"]).default("pulseaudio"),
    )
    .addOption(new Option("--only <kinds...>", "these kinds of fault alone").choices(kinds))
    .option(
      "--everyday",
      "only beeps, announcements, local playback and unplugs, under a server with Music Assistant's habits",
      false,
    )
    .option("--no-build", "use dist/ as it is")
    .parse()
    .opts<Options>();
}
