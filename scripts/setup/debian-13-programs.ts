// Debian 13's programs on Debian 12, each in a root and a mount namespace of its own.

import { mkdir, readdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { cached } from "./cache";
import { debianMirrors, unpackDebian13 } from "./debian-13";
import { shellQuote } from "./run";

/** A program sees the caller's /tmp, and keeps its process id. */
const ENTER =
  'for folder in /tmp /dev /proc /sys; do mount --rbind $folder "$0$folder"; done; exec unshare --root="$0" "$@"';

export interface Programs {
  /** For the front of the PATH. */
  bin: string;
  root: string;
}

/** `main` is one of the programs that `names` matches. */
export async function debian13Programs(
  main: string,
  packages: string[],
  names: RegExp,
): Promise<Programs> {
  const unpack = async (folder: string): Promise<void> => {
    console.error(`Unpacking Debian 13's ${main} into the cache.`);
    const root = join(folder, "root");
    const mirrors = await debianMirrors();
    await unpackDebian13(root, { mirrors, packages: [...packages, "base-files"] });
    await mkdir(join(folder, "bin"));
    for (const name of (await readdir(join(root, "usr/bin"))).filter((one) => names.test(one))) {
      const lines = [
        "#!/bin/sh",
        '[ "$(id -u)" = 0 ] || as_root=--map-root-user',
        `exec unshare $as_root --mount sh -ec ${shellQuote(ENTER)} ${shellQuote(root)} /usr/bin/${name} "$@"`,
      ];
      await writeFile(join(folder, "bin", name), `${lines.join("\n")}\n`, { mode: 0o755 });
    }
  };
  const bin = dirname(await cached(`debian-13-${main}`, `bin/${main}`, unpack));
  return { bin, root: join(bin, "../root") };
}

export function pipeWire1(): Promise<Programs> {
  const packages = ["pipewire", "pipewire-pulse", "wireplumber"];
  return debian13Programs("pipewire", packages, /^(pipewire|pw-|spa-|wireplumber$|wpctl$)/);
}
