import { isInstalled } from "../../src/main/app/demo/daemons";
import { buildTarget, type Unpacked } from "./builder";
import { buildDeb } from "./deb";

export interface Target {
  name: string;
  /** Why this computer cannot build it, if that is known without trying. */
  obstacle(): string | null;
  /** electron-builder fetches its tools from GitHub, which may be out of reach. */
  downloadsTools: boolean;
  build(unpacked: Unpacked, fast: boolean): Promise<string>;
}

/** npm installs koffi's binary for this system alone, so nothing is built across systems. */
function onlyOn(platform: NodeJS.Platform, system: string): () => string | null {
  return () => (process.platform === platform ? null : `it is built on ${system}`);
}

export const TARGETS: Target[] = [
  {
    name: "tar.gz",
    obstacle: onlyOn("linux", "Linux"),
    downloadsTools: false,
    build: (unpacked) => buildTarget(unpacked, "tar.gz", "tar.gz"),
  },
  {
    name: "deb",
    obstacle: () =>
      process.platform === "linux" && isInstalled("dpkg-deb")
        ? null
        : "it needs Linux and dpkg-deb",
    downloadsTools: false,
    build: buildDeb,
  },
  {
    name: "AppImage",
    obstacle: onlyOn("linux", "Linux"),
    downloadsTools: true,
    // It starts the launcher, so that it has the command line too.
    build: (unpacked) =>
      buildTarget(unpacked, "AppImage", "AppImage", { "linux.executableName": "roomtone" }),
  },
  {
    name: "dmg",
    obstacle: onlyOn("darwin", "macOS"),
    downloadsTools: true,
    build: (unpacked) => buildTarget(unpacked, "dmg", "dmg"),
  },
  {
    name: "nsis",
    obstacle: onlyOn("win32", "Windows"),
    downloadsTools: true,
    build: (unpacked) => buildTarget(unpacked, "nsis", "exe"),
  },
];
