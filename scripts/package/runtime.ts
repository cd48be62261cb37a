import { dirname } from "node:path";
import { devDependencies, version } from "../../package.json";
import { cacheFolder } from "../../src/main/desktop/cache-folder";
import { ensureElectron } from "../../src/main/desktop/runtime";
import { FALLBACK_VERSION, fallbackExecutable } from "../../src/main/desktop/runtime/fallback";

/** The Electron that goes into the packages. */
export interface Runtime {
  /** For file names and dpkg. The fallback's sorts first, so a proper build is an upgrade of it. */
  packageVersion: string;
  /** What electron-builder must be told. It finds the official one by itself. */
  settings: Record<string, string>;
  /** What every package must say of it. */
  warning: string | null;
}

export async function chooseRuntime(): Promise<Runtime> {
  const executable = await ensureElectron();
  if (executable !== fallbackExecutable(cacheFolder())) {
    return { packageVersion: version, settings: {}, warning: null };
  }
  return {
    packageVersion: `${version}~electron${FALLBACK_VERSION}`,
    settings: { electronDist: dirname(executable), electronVersion: FALLBACK_VERSION },
    warning: [
      `This build has the fallback Electron ${FALLBACK_VERSION}, which gets no security fixes,`,
      `because Electron ${devDependencies.electron} did not download where it was made.`,
    ].join("\n"),
  };
}
