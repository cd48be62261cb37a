// npm runs this before it packs a clone, and when it installs from git. It can import no package.

import { spawnSync } from "node:child_process";
import { cpSync, existsSync, lstatSync, readFileSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";

/**
 * For `npm install --global GIT-URL`, npm means to install the dependencies of its temporary clone,
 * but does that globally too. So it replaces the package's new folder, and the dependencies that are
 * already in it, with a link to the clone, which it is about to delete. This puts them back.
 */
function restoreGlobalFolder() {
  const { npm_config_global: isGlobal, npm_config_global_prefix: prefix = "" } = process.env;
  const place = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", "roomtone");
  const isLink = lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink();
  if (isGlobal !== "true" || !isLink || realpathSync(place) !== process.cwd()) return;
  unlinkSync(place);
  /** @type {Record<string, { dev?: boolean }>} */
  const packages = JSON.parse(readFileSync("package-lock.json", "utf8")).packages;
  for (const [path, { dev }] of Object.entries(packages)) {
    if (path && !dev && existsSync(path)) cpSync(path, join(place, path), { recursive: true });
  }
}

const isNpmsClone = basename(process.cwd()).startsWith("git-clone");
// npm is still installing into its clone, and will run this script again to pack it.
if (isNpmsClone && process.env._PACOTE_NO_PREPARE_) process.exit(0);

for (const args of [["scripts/install.mjs"], ["--import", "tsx", "scripts/build.ts"]]) {
  // Standard output is npm's: `npm pack` prints the name of the tarball there.
  const { status } = spawnSync(process.execPath, args, { stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}
if (isNpmsClone) restoreGlobalFolder();
