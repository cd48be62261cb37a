// PulseAudio's daemon.conf, and where it looks for a user's files.

import { dirname, join, resolve } from "node:path";
import type { ConfigOrigin, ConfigProblem, ModuleLoading } from "../../../shared/sound-settings";
import { messageOf } from "../../base/errors";
import { decodeConfig } from "../../base/text";
import { Disk } from "./disk";
import { homeFolder, type SystemFolders } from "./folders";

const MAX_INCLUDE_DEPTH = 8;
const YES = /^(1|y|t|yes|true|on)$/i;
const NO = /^(0|n|f|no|false|off)$/i;
const MODULE_KEYS = ["allow-module-loading", "disallow-module-loading"];

export interface DaemonConf {
  paths: string[];
  /** In the order of reading, so the last of a key counts. */
  assignments: { key: string; value: string; origin: ConfigOrigin }[];
  problems: ConfigProblem[];
}

/** The user's file that is read, or else where a new one belongs. XDG_CONFIG_HOME has no say. */
export async function userPulseFile(env: NodeJS.ProcessEnv, name: string): Promise<string> {
  if (env.PULSE_CONFIG_PATH) return resolve(env.PULSE_CONFIG_PATH, name);
  const home = homeFolder(env);
  const old = await new Disk().firstExisting([join(home, ".pulse", name)]);
  return old ?? join(home, ".config", "pulse", name);
}

export async function readDaemonConf(
  env: NodeJS.ProcessEnv,
  folders: SystemFolders,
): Promise<DaemonConf> {
  const disk = new Disk();
  const conf: DaemonConf = { paths: [], assignments: [], problems: [] };
  const main = await disk.firstExisting(
    env.PULSE_CONFIG
      ? [env.PULSE_CONFIG]
      : [await userPulseFile(env, "daemon.conf"), join(folders.etc, "pulse", "daemon.conf")],
  );
  if (!main) return conf;
  // Only the drop-ins beside the main file count: a user's are not read with the system's file.
  const dropIns = (await disk.confNames(`${main}.d`)).map((name) => join(`${main}.d`, name));
  for (const file of [main, ...dropIns]) await readInto(conf, file, []);
  return conf;
}

async function readInto(conf: DaemonConf, file: string, includers: string[]): Promise<void> {
  const report = (line: number, reason: string): void => {
    conf.problems.push({ file, line, message: `${file}, line ${line}: ${reason}` });
  };
  const bytes = await new Disk().read(file).catch((error: unknown) => {
    conf.problems.push({ file, line: null, message: messageOf(error) });
  });
  if (!bytes) return;
  conf.paths.push(file);
  const { text, objection } = decodeConfig(bytes);
  if (objection) report(1, `PulseAudio cannot read this file: ${objection}`);

  for (const [index, raw] of text.split("\n").entries()) {
    const line = index + 1;
    const content = raw.replace(/[#;].*/s, "").trim();
    if (content === "" || content.startsWith("[")) continue;
    if (content.startsWith(".include ")) {
      const included = resolve(dirname(file), content.slice(".include ".length).trim());
      const chain = [...includers, file];
      if (chain.includes(included) || chain.length > MAX_INCLUDE_DEPTH) {
        return report(line, "files include each other without end");
      }
      await readInto(conf, included, chain);
      continue;
    }
    const equals = content.indexOf("=");
    if (equals < 0) return report(line, "an = is missing, and PulseAudio reads no further");
    const key = content.slice(0, equals).trim();
    const value = content.slice(equals + 1).trim();
    if (MODULE_KEYS.includes(key) && !YES.test(value) && !NO.test(value)) {
      return report(line, `${key} must be yes or no, and PulseAudio reads no further`);
    }
    conf.assignments.push({ key, value, origin: { file, line } });
  }
}

export function pulseModuleLoading(conf: DaemonConf): ModuleLoading {
  const last = conf.assignments.findLast(({ key }) => MODULE_KEYS.includes(key));
  if (!last) return { forbidden: false, origin: null };
  return {
    forbidden: (last.key.startsWith("dis") ? YES : NO).test(last.value),
    origin: last.origin,
  };
}
