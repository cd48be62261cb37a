// A Debian system of our own, in a folder. What is mounted or started in it ends with each command.

import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder, sh, type Shell } from "./shell";

export const HOME = "/home/listener";
const UID = 1500;
export const SOUND_SOCKET = "/run/sound-server";

const ENTER = `
  root=$1 socket=$2 how=$3; shift 3
  mount --bind "$root" "$root"; cd "$root"
  mount -t proc proc proc; mount --rbind /dev dev; mount --rbind /sys sys
  [ -z "$socket" ] || { touch .${SOUND_SOCKET}; mount --bind "$socket" .${SOUND_SOCKET}; }
  if [ "$how" = chroot ]; then chroot . "$@"; exit; fi
  pivot_root . mnt; cd /; umount -l /mnt
  "$@"; exit`;

export interface Session {
  /** The PULSE_SERVER of a private server. */
  soundServer?: string;
  display?: string;
  /** As on Ubuntu 24.04. The kernel gives none inside a chroot. */
  noUserNamespaces?: boolean;
}

export interface DebianRoot {
  folder: string;
  admin: Shell;
  /** A user who is not root, and has no Node on the path. */
  user(session?: Session): Shell;
  remove(): void;
}

/** A copy of `template`, or else a new minimal system. */
export async function makeDebianRoot(template: string | undefined): Promise<DebianRoot> {
  const folder = scratchFolder();
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  const enter = ({ soundServer = "", noUserNamespaces }: Session, rest: string[]): Shell => ({
    prefix: [
      ...["unshare", "--mount", "--pid", "--fork", "--kill-child", "sh", "-ec", ENTER, "enter"],
      ...[folder, soundServer.replace(/^unix:/, ""), noUserNamespaces ? "chroot" : "pivot"],
      ...["env", "-i", "LANG=C.UTF-8", ...rest],
    ],
  });
  const admin = enter({}, ["PATH=/usr/sbin:/usr/bin", "DEBIAN_FRONTEND=noninteractive"]);
  try {
    await (template === undefined
      ? sh({}, "debootstrap", "--variant=minbase", "stable", folder)
      : sh({}, "cp", "-a", `${template}/.`, folder));
    await sh({}, "chmod", "755", folder);
    // No package may start a service.
    writeFileSync(join(folder, "usr/sbin/policy-rc.d"), "#!/bin/sh\nexit 101\n", { mode: 0o755 });
    await sh(admin, "useradd", "--create-home", `--uid=${UID}`, "--user-group", "listener");
    mkdirSync(join(folder, `run/user/${UID}`), { recursive: true });
    await sh(admin, "install", "-d", "-m700", "-olistener", `/run/user/${UID}`);
  } catch (error) {
    remove();
    throw error;
  }
  return {
    folder,
    admin,
    remove,
    user: (session = {}) =>
      enter(session, [
        ...["PATH=/usr/bin", `HOME=${HOME}`, `XDG_RUNTIME_DIR=/run/user/${UID}`],
        `PULSE_SERVER=unix:${SOUND_SOCKET}`,
        ...(session.display ? [`DISPLAY=${session.display}`] : []),
        ...["setpriv", "--reuid=listener", "--regid=listener", "--init-groups"],
      ]),
  };
}
