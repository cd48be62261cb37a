import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import manifest from "../../../../package.json" with { type: "json" };
import { fetchWithNpm } from "./npm";
import { withProgress } from "./progress";

const DOWNLOAD_TIMEOUT_MS = 15 * 60_000;
const PACKAGE = join("node_modules", "electron");

export interface OfficialElectron {
  version: string;
  /** Null until it has been downloaded and unpacked in full. */
  executable(): string | null;
  install(): Promise<void>;
}

/**
 * The `electron` package. Importing it would download, with no way to fall back. A checkout has it.
 * An installed Roomtone does not, and its folder may be root's, so it gets one in the user's cache.
 */
export function officialElectron(app: string, cache: string): OfficialElectron {
  const version = manifest.devDependencies.electron;
  const isCheckout = existsSync(join(app, PACKAGE));
  const project = isCheckout ? app : join(cache, `electron-${version}`);
  const folder = join(project, PACKAGE);
  return {
    version,
    executable() {
      // The installer writes this file last.
      const pointer = join(folder, "path.txt");
      if (!existsSync(pointer)) return null;
      const file = join(folder, "dist", readFileSync(pointer, "utf8"));
      return existsSync(file) ? file : null;
    },
    install: () =>
      withProgress(`Downloading Electron ${version}`, async () => {
        if (!isCheckout) {
          await mkdir(project, { recursive: true });
          const flags = ["--prefix=.", "--no-global", "--no-engine-strict", "--no-audit"];
          await fetchWithNpm("install", `electron@${version}`, project, flags);
        }
        await promisify(execFile)(process.execPath, [join(folder, "install.js")], {
          timeout: DOWNLOAD_TIMEOUT_MS,
        });
      }),
  };
}
