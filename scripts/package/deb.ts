// The .deb. dpkg-deb makes it, since electron-builder would need to download fpm.

import { chmod, cp, mkdir, mkdtemp, readFile, rm, symlink, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { author, description } from "../../package.json";
import { outputOf, run } from "../setup/run";
import { OUTPUT, type Unpacked } from "./builder";
import type { Runtime } from "./runtime";

const APP = "opt/roomtone";

/** Debian 13 renamed these for its 64-bit time. */
const RENAMED = [
  "libasound2",
  "libatk-bridge2.0-0",
  "libatk1.0-0",
  "libatspi2.0-0",
  "libcups2",
  "libglib2.0-0",
  "libgtk-3-0",
];

/** What Electron and koffi link to or load, and the sound server's client. */
const DEPENDS = [
  ...RENAMED.map((name) => `${name}t64 | ${name}`),
  ...`libc6 libcairo2 libdbus-1-3 libdrm2 libexpat1 libgbm1 libgcc-s1 libnotify4 libnspr4 libnss3
    libpango-1.0-0 libpulse0 libstdc++6 libudev1 libx11-6 libxcb1 libxcomposite1 libxdamage1
    libxext6 libxfixes3 libxkbcommon0 libxrandr2 libxss1 libxtst6`.split(/\s+/),
];

const FILES = {
  "usr/share/applications/roomtone.desktop": "packaging/linux/roomtone.desktop",
  "usr/lib/systemd/user/roomtone.service": "packaging/linux/roomtone.service",
  "usr/share/bash-completion/completions/roomtone": "src/main/cli/completions/roomtone.bash",
  "usr/share/zsh/vendor-completions/_roomtone": "src/main/cli/completions/roomtone.zsh",
  "usr/share/fish/vendor_completions.d/roomtone.fish": "src/main/cli/completions/roomtone.fish",
  "usr/share/icons/hicolor/scalable/apps/roomtone.svg": "assets/icon.svg",
  "usr/share/icons/hicolor/256x256/apps/roomtone.png": "assets/icon.png",
};

function control(runtime: Runtime, architecture: string, sizeKb: number): string {
  const warning = runtime.warning?.replace(/^/gm, " ");
  return `Package: roomtone
Version: ${runtime.packageVersion}
Architecture: ${architecture}
Maintainer: ${author} <maintainers@roomtone.invalid>
Installed-Size: ${sizeKb}
Depends: ${DEPENDS.join(", ")}
Recommends: libportaudio2, espeak-ng
Suggests: pipewire-pulse | pulseaudio
Section: sound
Priority: optional
Description: ${description}
 Each output is a Sendspin player, which Music Assistant plays to in sync with
 other speakers. Roomtone is also a desktop mixer, and runs without a window
 as a systemd user service.
${warning ? ` .\n${warning}\n` : ""}`;
}

/** Gives the path of the file. */
export async function buildDeb({ folder, runtime }: Unpacked, fast: boolean): Promise<string> {
  const architecture = (await outputOf("dpkg", ["--print-architecture"])).trim();
  const file = join(OUTPUT, `roomtone_${runtime.packageVersion}_${architecture}.deb`);
  const root = await mkdtemp(join(OUTPUT, "deb-"));
  const place = async (path: string): Promise<string> => {
    await mkdir(dirname(join(root, path)), { recursive: true });
    return join(root, path);
  };
  try {
    await cp(folder, await place(APP), { recursive: true });
    for (const [path, source] of Object.entries(FILES)) await cp(source, await place(path));
    await symlink(`/${APP}/roomtone`, await place("usr/bin/roomtone"));
    const licences = ["LICENSE.txt", "THIRD-PARTY-NOTICES.txt", "LICENSE.electron.txt"];
    const texts = await Promise.all(licences.map((name) => readFile(join(folder, name), "utf8")));
    await writeFile(await place("usr/share/doc/roomtone/copyright"), texts.join("\n\n"));

    const sizeKb = parseInt(await outputOf("du", ["-sk", "--apparent-size", root]));
    const sums = await outputOf("env", [
      "-C",
      root,
      "find",
      "opt",
      "usr",
      "-type",
      "f",
      "-exec",
      "md5sum",
      "{}",
      "+",
    ]);
    await writeFile(await place("DEBIAN/md5sums"), sums);
    await writeFile(await place("DEBIAN/control"), control(runtime, architecture, sizeKb));
    // Copies keep the modes of the checkout and the cache, which may be private.
    await run("chmod", ["-R", "u=rwX,go=rX,g-s", root]);
    // Chromium turns to this helper where the user may not make namespaces, as on Ubuntu 24.04.
    await chmod(join(root, APP, "chrome-sandbox"), 0o4755);
    const compression = fast ? ["-Zgzip", "-z1"] : ["-Zxz"];
    await outputOf("dpkg-deb", ["--root-owner-group", ...compression, "--build", root, file]);
  } finally {
    await rm(root, { recursive: true, force: true });
  }
  return file;
}
