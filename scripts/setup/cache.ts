import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readdir, readlink, rm, stat, symlink } from "node:fs/promises";
import { basename, join } from "node:path";
import { codeOf } from "../../src/main/base/errors";
import { cacheFolder } from "../../src/main/desktop/cache-folder";

const ABANDONED_AFTER_MS = 60 * 60 * 1000;

/**
 * The path of `file` in the cached folder `name`, which `build` fills on first use.
 *
 * Each attempt builds in a folder of its own, and the first to finish links `name` to it. So no
 * lock is held, nothing half-built is ever seen, and a build may record its own path.
 */
export async function cached(
  name: string,
  file: string,
  build: (folder: string) => Promise<void>,
): Promise<string> {
  const link = join(cacheFolder(), name);
  const wanted = join(link, file);
  const linked = await readlink(link).catch(() => null);
  if (existsSync(wanted)) return wanted;
  // Built once and broken since, as when the Python under a virtual environment is removed.
  if (linked) await rm(link, { force: true });

  await mkdir(cacheFolder(), { recursive: true });
  await removeAbandoned(name);
  const attempt = await mkdtemp(`${link}+`);
  try {
    await build(attempt);
    await symlink(basename(attempt), link);
  } catch (error) {
    await rm(attempt, { recursive: true, force: true });
    if (codeOf(error) !== "EEXIST" || !existsSync(wanted)) throw error;
  }
  return wanted;
}

async function removeAbandoned(name: string): Promise<void> {
  for (const entry of await readdir(cacheFolder())) {
    if (!entry.startsWith(`${name}+`)) continue;
    const path = join(cacheFolder(), entry);
    const status = await stat(path).catch(() => null);
    if (status && Date.now() - status.mtimeMs > ABANDONED_AFTER_MS) {
      await rm(path, { recursive: true, force: true });
    }
  }
}
