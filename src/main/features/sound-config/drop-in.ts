// Roomtone's own files in the user's PipeWire and WirePlumber folders.

import { lstat } from "node:fs/promises";
import { join } from "node:path";
import type { FileEdit } from "../../../shared/sound-settings";
import { UserError } from "../../base/errors";
import { readExact } from "./disk";
import { configHome } from "./folders";
import { isTrue } from "./spa-json";
import { formatSpaJson, type SpaObject } from "./spa-json-writer";

export type Program = "pipewire" | "pipewire-pulse" | "client" | "client-rt" | "wireplumber";

export interface DropIn {
  program: Program;
  /** Such as "60-roomtone-pairs.conf". */
  name: `${string}roomtone${string}.conf`;
}

const HEADER =
  "# Written by Roomtone, which replaces this file. Put your own settings in another.\n\n";

export function dropInPath(env: NodeJS.ProcessEnv, { program, name }: DropIn): string {
  const family = program === "wireplumber" ? "wireplumber" : "pipewire";
  return join(configHome(env), family, `${program}.conf.d`, name);
}

export function dropInText(sections: SpaObject): string {
  return HEADER + formatSpaJson(sections);
}

export function ignoresConfigFolders(env: NodeJS.ProcessEnv): boolean {
  return isTrue(env.PIPEWIRE_NO_CONFIG);
}

/** Why the program would not look in the user's folder at all. */
export function whyDropInsAreIgnored(env: NodeJS.ProcessEnv, program: Program): string | null {
  const variable =
    program === "wireplumber"
      ? ["WIREPLUMBER_CONFIG_DIR"].find((name) => env[name])
      : ignoresConfigFolders(env)
        ? "PIPEWIRE_NO_CONFIG"
        : ["PIPEWIRE_CONFIG_DIR", "PIPEWIRE_CONFIG_PREFIX", "PIPEWIRE_CONFIG_NAME"].find(
            (name) => env[name],
          );
  if (!variable) return null;
  return `${variable} is set, so the sound server does not read the files that Roomtone writes`;
}

/** Plans the file with these sections in it, or with null its removal. */
export async function planDropIn(
  env: NodeJS.ProcessEnv,
  dropIn: DropIn,
  sections: SpaObject | null,
): Promise<FileEdit> {
  const path = dropInPath(env, dropIn);
  const before = await readExact(path);
  if (sections) {
    const ignored = whyDropInsAreIgnored(env, dropIn.program);
    if (ignored) throw new UserError(ignored);
    return { path, before, after: dropInText(sections) };
  }
  // A link is the user's doing. It stays, and leads to an empty file.
  const linked = before !== null && (await lstat(path)).isSymbolicLink();
  return { path, before, after: linked ? "" : null };
}
