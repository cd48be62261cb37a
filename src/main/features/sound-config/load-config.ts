// Finds and reads the files of one program, in the order in which that program does.

import { basename, isAbsolute, join, resolve } from "node:path";
import type { ConfigProblem } from "../../../shared/sound-settings";
import { UserError } from "../../base/errors";
import { decodeConfig } from "../../base/text";
import { pipeWireHas } from "../../outputs/pipewire-versions";
import type { Disk } from "./disk";
import { ignoresConfigFolders, type Program } from "./drop-in";
import { configHome, type SystemFolders } from "./folders";
import { parseSpaJson, SpaJsonError, type SpaEntry } from "./spa-json";

export interface Computer {
  env: NodeJS.ProcessEnv;
  folders: SystemFolders;
  disk: Disk;
  pipeWireVersion: string | null;
}

export interface ConfigFile {
  path: string;
  /** Empty when we cannot read it either. */
  entries: SpaEntry[];
  /** The server cannot read it, whether or not we can. */
  refused: boolean;
}

export interface Config {
  program: Program;
  /** Empty when the program is not installed. */
  files: ConfigFile[];
  problems: ConfigProblem[];
}

/** WirePlumber 0.5 knows a config of 0.4 by this component type, and so do we. */
const LUA_CONFIG = "config/lua";

export async function loadConfig(computer: Computer, program: Program): Promise<Config> {
  const config: Config = { program, files: [], problems: [] };
  await (program === "wireplumber" ? loadWirePlumber : loadPipeWire)(computer, config);
  return config;
}

async function loadPipeWire(computer: Computer, config: Config): Promise<void> {
  const { env, disk, pipeWireVersion } = computer;
  for (const name of [env.PIPEWIRE_CONFIG_NAME, `${config.program}.conf`]) {
    if (!name) continue;
    const main = await disk.firstExisting(pipeWireLevels(computer, name).flat());
    if (!main) continue;
    await addFile(computer, config, main);

    const levels = pipeWireLevels(computer, `${name}.d`);
    if (pipeWireHas("userDropInsLast", pipeWireVersion)) levels.reverse();
    for (const level of levels) {
      const folder = await disk.firstExisting(level);
      if (folder) await addPipeWireDropIns(computer, config, folder);
    }
    return;
  }
}

async function addPipeWireDropIns(
  computer: Computer,
  config: Config,
  folder: string,
): Promise<void> {
  const earlier = pipeWireHas("sameNameDropIns", computer.pipeWireVersion)
    ? []
    : config.files.slice(1).filter((file) => !file.refused);
  for (const name of await computer.disk.confNames(folder)) {
    if (earlier.some((file) => basename(file.path) === name)) continue;
    await addFile(computer, config, join(folder, name));
  }
}

/** The user's level first. Of the paths of one level, only the first that exists is used. */
function pipeWireLevels({ env, folders }: Computer, name: string): string[][] {
  const relative = join(env.PIPEWIRE_CONFIG_PREFIX ?? "", name);
  if (isAbsolute(name)) return [[name]];
  if (isAbsolute(relative)) return [[relative]];
  const under = (...roots: string[]): string[] =>
    roots.map((root) => join(root, "pipewire", relative));
  if (ignoresConfigFolders(env)) return [under(folders.share)];
  if (env.PIPEWIRE_CONFIG_DIR) return [[resolve(env.PIPEWIRE_CONFIG_DIR, relative)]];
  const homes = [configHome(env), ...(env.HOME ? [join(env.HOME, ".config")] : [])];
  return [under(...homes), under(folders.etc), under(folders.share)];
}

/** The user's folder first. */
function wirePlumberFolders({ env, folders }: Computer): string[] {
  if (env.WIREPLUMBER_CONFIG_DIR) {
    return env.WIREPLUMBER_CONFIG_DIR.split(":").map((folder) => resolve(folder));
  }
  return [
    configHome(env),
    ...(env.XDG_CONFIG_DIRS || join(folders.etc, "xdg")).split(":"),
    folders.etc,
    ...(env.XDG_DATA_DIRS || `${join(folders.share, "../local/share")}:${folders.share}`).split(
      ":",
    ),
    folders.share,
  ]
    .filter((folder) => isAbsolute(folder))
    .map((folder) => join(folder, "wireplumber"));
}

/** By the packaged main file, since a user's copy may be left over from before an upgrade. */
export async function installedWirePlumber(computer: Computer): Promise<"0.4" | "0.5" | null> {
  const mains = wirePlumberFolders(computer).map((folder) => join(folder, "wireplumber.conf"));
  const packaged = await computer.disk.firstExisting(mains.reverse());
  const bytes = packaged && (await computer.disk.read(packaged).catch(() => null));
  if (!bytes) return null;
  return bytes.includes(LUA_CONFIG) ? "0.4" : "0.5";
}

async function loadWirePlumber(computer: Computer, config: Config): Promise<void> {
  const { disk } = computer;
  const folders = wirePlumberFolders(computer);
  const main = await disk.firstExisting(folders.map((folder) => join(folder, "wireplumber.conf")));
  if (main) await addFile(computer, config, main);

  // A fragment replaces one of the same name in a folder of lower rank.
  const fragments = new Map<string, string>();
  for (const folder of folders.reverse().map((root) => join(root, "wireplumber.conf.d"))) {
    for (const name of await disk.confNames(folder)) {
      if (name.startsWith(".")) continue;
      fragments.delete(name);
      fragments.set(name, join(folder, name));
    }
  }
  for (const path of fragments.values()) await addFile(computer, config, path);
}

async function addFile(computer: Computer, config: Config, path: string): Promise<void> {
  const file: ConfigFile = { path, entries: [], refused: false };
  const strict = pipeWireHas("strictSyntax", computer.pipeWireVersion);
  const server = config.program === "wireplumber" ? "WirePlumber" : "PipeWire";
  const outcome = !strict
    ? `${server} misreads this file, or stops reading there`
    : config.files.length === 0
      ? `${server} cannot load this main file`
      : `${server} skips this file`;
  const refuse = (line: number | null, message: string): void => {
    file.refused = true;
    config.problems.push({ file: path, line, message });
  };

  try {
    const bytes = await computer.disk.read(path);
    if (!bytes) throw new UserError(`${path} is a link to a file that is not there`);
    if (config.program === "wireplumber" && bytes.includes(LUA_CONFIG)) {
      throw new UserError(`${path} is for WirePlumber 0.4, and later versions refuse it`);
    }
    const { text, objection } = decodeConfig(bytes);
    const { entries, objections } = parseSpaJson(text, path);
    file.entries = entries;
    const first = objection
      ? { line: 1, reason: objection }
      : objections.find(({ strictOnly }) => strict || !strictOnly);
    if (first) refuse(first.line, `${path}, line ${first.line}: ${first.reason}. ${outcome}`);
  } catch (error) {
    if (error instanceof SpaJsonError) refuse(error.line, `${error.message}. ${outcome}`);
    else if (error instanceof UserError) refuse(null, error.message);
    else throw error;
  }
  config.files.push(file);
}
