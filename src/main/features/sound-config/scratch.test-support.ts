import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import type { SystemFolders } from "./folders";

export interface Scratch {
  env: NodeJS.ProcessEnv;
  folders: SystemFolders;
  path: (relative: string) => string;
  /** Returns the file's path. */
  write: (relative: string, content: string | Buffer) => string;
  tree: () => string[];
}

/** A computer in a temporary folder, with `home`, `etc` and `share`, for the current test. */
export function scratch(): Scratch {
  const root = mkdtempSync(join(tmpdir(), "roomtone-config-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const path = (relative: string): string => join(root, relative);
  mkdirSync(path("home/.config"), { recursive: true });
  return {
    env: { HOME: path("home"), XDG_CONFIG_DIRS: path("xdg"), XDG_DATA_DIRS: path("data") },
    folders: { etc: path("etc"), share: path("share") },
    path,
    write(relative, content) {
      mkdirSync(dirname(path(relative)), { recursive: true });
      writeFileSync(path(relative), content);
      return path(relative);
    },
    tree: () => readdirSync(root, { recursive: true, encoding: "utf8" }).sort(),
  };
}
