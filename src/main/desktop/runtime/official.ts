import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { withProgress } from "./progress";

const DOWNLOAD_TIMEOUT_MS = 15 * 60_000;

export interface OfficialElectron {
  version: string;
  /** Null until it has been downloaded and unpacked in full. */
  executable(): string | null;
  install(): Promise<void>;
}

/** The `electron` package of a checkout. Importing it would download, with no way to fall back. */
export function officialElectron(checkout: string): OfficialElectron {
  const manifest = join(checkout, "package.json");
  let folder: string;
  try {
    folder = dirname(createRequire(manifest).resolve("electron/package.json"));
  } catch {
    throw new Error(`the "electron" package is not installed; run "npm ci"`);
  }
  const { version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as {
    version: string;
  };
  return {
    version,
    executable() {
      // The installer writes this file last.
      const pointer = join(folder, "path.txt");
      if (!existsSync(pointer)) return null;
      const file = join(folder, "dist", readFileSync(pointer, "utf8"));
      return existsSync(file) ? file : null;
    },
    async install() {
      await withProgress(`Downloading Electron ${version}`, () =>
        promisify(execFile)(process.execPath, [join(folder, "install.js")], {
          timeout: DOWNLOAD_TIMEOUT_MS,
        }),
      );
    },
  };
}
