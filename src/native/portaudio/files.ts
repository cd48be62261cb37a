// Where PortAudio's library is on each platform.

import { copyFileSync, existsSync, mkdirSync, rmSync } from "node:fs";
import { basename, dirname, join, posix, win32 } from "node:path";
import { loadPortAudio, type HostApi, type PortAudio } from "./library";

const WINDOWS_NAMES = [
  "portaudio.dll",
  "portaudio_x64.dll",
  "libportaudio.dll",
  "libportaudio-2.dll",
];
const MAC_FOLDERS = ["/opt/homebrew/lib", "/usr/local/lib", "/opt/local/lib"];

const HOW_TO_GET: Record<HostApi, string> = {
  ALSA: "on Debian: libportaudio2",
  CoreAudio: "with Homebrew: brew install portaudio",
  WASAPI: "put portaudio.dll beside Roomtone, or on the PATH",
};

export function hostApiOf(platform: NodeJS.Platform): HostApi {
  return platform === "darwin" ? "CoreAudio" : platform === "win32" ? "WASAPI" : "ALSA";
}

/** Whole paths where the file has to be copied, which it never is for ALSA. */
export function candidateFiles(host: HostApi, env: NodeJS.ProcessEnv, program: string): string[] {
  if (env.ROOMTONE_PORTAUDIO) return [env.ROOMTONE_PORTAUDIO];
  if (host === "ALSA") return ["libportaudio.so.2"];
  if (host === "CoreAudio") {
    const bundle = posix.join(program, "../../Frameworks");
    return [bundle, ...MAC_FOLDERS].map((folder) => posix.join(folder, "libportaudio.2.dylib"));
  }
  return [win32.dirname(program), ...(env.PATH ?? "").split(win32.delimiter)]
    .filter((folder) => win32.isAbsolute(folder))
    .flatMap((folder) => WINDOWS_NAMES.map((name) => win32.join(folder, name)));
}

/** Loaded for good, so that its copies find the libraries that lie beside it. */
const originals = new Map<string, PortAudio>();

export function findPortAudio(host: HostApi, env: NodeJS.ProcessEnv): string {
  let reason: string | null = null;
  for (const file of candidateFiles(host, env, process.execPath)) {
    try {
      if (!originals.has(file)) originals.set(file, loadPortAudio(file));
      return file;
    } catch (error) {
      if (env.ROOMTONE_PORTAUDIO || existsSync(file))
        reason ??= `${file} (${(error as Error).message})`;
    }
  }
  throw new Error(
    reason
      ? `PortAudio cannot be loaded from ${reason}`
      : `PortAudio is not installed (${HOW_TO_GET[host]})`,
  );
}

/**
 * PortAudio lists devices only when it starts, and closes all streams to start again. A copy of
 * its file is loaded as another library, which can do that while the first one plays.
 */
export function loadCopy(file: string, folder: string, name: string): PortAudio {
  const copy = join(folder, `${name}-${basename(file)}`);
  mkdirSync(dirname(copy), { recursive: true });
  try {
    rmSync(copy, { force: true });
    copyFileSync(file, copy);
  } catch (error) {
    // Windows locks a library that is loaded.
    if (!existsSync(copy)) throw error;
  }
  return loadPortAudio(copy);
}
