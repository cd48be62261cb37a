// One look at everything that bears on the sound server's settings.

import type { ConfigProblem, ModuleLoading } from "../../../shared/sound-settings";
import type { SoundServerState } from "../../../shared/state";
import { exactText } from "../../base/text";
import { pipeWireHas } from "../../outputs/pipewire-versions";
import { dropInPath, whyDropInsAreIgnored, type Program } from "./drop-in";
import { installedWirePlumber, loadConfig, type Computer, type Config } from "./load-config";
import { asServerReads, section } from "./merge";
import { KEYS_OF, readOwnFile, settingsDropIn, type Key, type OwnFile } from "./own-settings";
import { pulseModuleLoading, readDaemonConf } from "./pulse-daemon";
import { isTrue, member } from "./spa-json";

export interface ProgramSurvey {
  config: Config;
  own: OwnFile & { path: string; exists: boolean };
}

export interface Survey {
  computer: Computer;
  server: SoundServerState["kind"];
  wirePlumber: "0.4" | "0.5" | null;
  programs: ProgramSurvey[];
  files: { program: string; paths: string[] }[];
  problems: ConfigProblem[];
  moduleLoading: ModuleLoading;
}

export async function survey(computer: Computer, kind: SoundServerState["kind"]): Promise<Survey> {
  // A server that is down may be down because of a setting, so its files must stay in reach.
  const installed = async (): Promise<boolean> =>
    (await loadConfig(computer, "pipewire-pulse")).files.length > 0;
  const server = kind ?? ((await installed()) ? "pipewire" : null);
  const wirePlumber = server === "pipewire" ? await installedWirePlumber(computer) : null;
  const programs = await Promise.all(
    [...KEYS_OF.keys()].map(async (program): Promise<ProgramSurvey> => {
      const used = program === "wireplumber" ? wirePlumber === "0.5" : server === "pipewire";
      const path = dropInPath(computer.env, settingsDropIn(program));
      // The loader reports one that cannot be read.
      const bytes = await computer.disk.read(path).catch(() => null);
      return {
        config: used ? await loadConfig(computer, program) : { program, files: [], problems: [] },
        own: { path, exists: bytes !== null, ...readOwnFile(program, bytes && exactText(bytes)) },
      };
    }),
  );
  const found = { computer, server, wirePlumber, programs };

  if (server !== "pipewire") {
    const conf = await readDaemonConf(computer.env, computer.folders);
    const files = conf.paths.length > 0 ? [{ program: "pulseaudio", paths: conf.paths }] : [];
    return { ...found, files, problems: conf.problems, moduleLoading: pulseModuleLoading(conf) };
  }
  const configs = programs.map(({ config }) => config).filter(({ files }) => files.length > 0);
  const problems = configs.flatMap((config) => config.problems);
  return {
    ...found,
    files: configs.map(({ program, files }) => ({ program, paths: files.map(({ path }) => path) })),
    problems: [...new Map(problems.map((problem) => [problem.message, problem])).values()],
    moduleLoading: pipeWireModuleLoading(configs, computer.pipeWireVersion),
  };
}

function pipeWireModuleLoading(configs: Config[], version: string | null): ModuleLoading {
  const pulse = configs.find(({ program }) => program === "pipewire-pulse");
  const properties = pulse && section(asServerReads(pulse), "pulse.properties");
  const allow = member(properties, "pulse.allow-module-loading");
  return allow?.kind === "text" && pipeWireHas("allowModuleLoading", version)
    ? { forbidden: !isTrue(allow.text), origin: allow.origin }
    : { forbidden: false, origin: null };
}

export function holdersOf({ programs }: Survey, key: Key): ProgramSurvey[] {
  return programs.filter(({ config }) => KEYS_OF.get(config.program)?.includes(key));
}

export function isInstalled({ config }: ProgramSurvey): boolean {
  return config.files.length > 0;
}

export function whyUnavailable(found: Survey, key: Key): string | null {
  if (found.server === "pulseaudio") {
    return "This is a setting of PipeWire, and this computer plays through PulseAudio";
  }
  if (found.server === null) return "This is a setting of PipeWire, which was not found";
  if (key === "suspendSeconds" && found.wirePlumber !== "0.5") {
    const has = found.wirePlumber
      ? "this computer has 0.4, which is set up in Lua"
      : "none was found";
    return `This needs WirePlumber 0.5 or later, and ${has}`;
  }
  const program: Program = key === "suspendSeconds" ? "wireplumber" : "pipewire";
  const ignored = whyDropInsAreIgnored(found.computer.env, program);
  if (ignored || holdersOf(found, key).some(isInstalled)) return ignored;
  return "PipeWire's own config files were not found, so it may not read Roomtone's either";
}
