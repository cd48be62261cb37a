// Runs `npm ci` unless node_modules already matches the lock file. It can import no package.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** @typedef {Record<string, { version?: string, integrity?: string, optional?: boolean }>} Tree */

const root = new URL("..", import.meta.url);

/**
 * @param {string} path
 * @returns {Tree}
 */
function readTree(path) {
  return JSON.parse(readFileSync(new URL(path, root), "utf8")).packages;
}

/** @returns {boolean} */
function isInstalled() {
  try {
    const wanted = readTree("package-lock.json");
    // npm writes this record last, so an interrupted install has none.
    const installed = readTree("node_modules/.package-lock.json");
    return Object.keys({ ...wanted, ...installed }).every((path) => {
      const [want, have] = [wanted[path], installed[path]];
      if (!want) return false;
      if (!have) return path === "" || want.optional === true;
      return have.version === want.version && have.integrity === want.integrity;
    });
  } catch {
    return false;
  }
}

const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Roomtone needs Node 20.19 or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

if (!isInstalled()) {
  console.error("Installing npm packages.");
  // No package needs its scripts, and our own `prepare` would come back here. The other flags undo
  // what an npm that is running that script hands down.
  const flags = "--ignore-scripts --include=dev --include=optional --no-global --no-dry-run";
  // On Node 20, npm would warn at length of tools that ask for 22 and work without it.
  const { status } = spawnSync(`npm ci ${flags} --no-audit --no-fund --loglevel=error`, {
    cwd: fileURLToPath(root),
    shell: true,
    stdio: "inherit",
  });
  process.exit(status ?? 1);
}
