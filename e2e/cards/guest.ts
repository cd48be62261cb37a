// The lab's computer: a Debian 13 with both sound servers, built once into the cache.

import { createHash } from "node:crypto";
import { copyFile, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { cached } from "../../scripts/setup/cache";
import { debianMirrors } from "../../scripts/setup/debian-13";
import { outputOf } from "../../scripts/setup/run";
import { UserError } from "../../src/main/base/errors";

export const USER = "listener";
export const RUNTIME_FOLDER = "/run/user/1000";

/** The units that make each the user's sound server. All are masked until a test chooses. */
export const SERVER_UNITS = {
  pipewire: ["pipewire", "pipewire-pulse"]
    .flatMap((name) => [`${name}.socket`, `${name}.service`])
    .concat("wireplumber.service", "filter-chain.service"),
  pulseaudio: ["pulseaudio.socket", "pulseaudio.service"],
};

const PACKAGES = [
  "linux-image-amd64 initramfs-tools systemd-sysv udev dbus-user-session libpam-systemd polkitd",
  "openssh-server procps nodejs rtkit",
  "pipewire pipewire-pulse wireplumber pulseaudio pulseaudio-utils alsa-utils libportaudio2",
];

const FURNISH = String.raw`
  export DEBIAN_FRONTEND=noninteractive LC_ALL=C.UTF-8
  mount -t proc proc /proc
  put() { install -D -m "$2" /dev/stdin "$1"; }
  printf '#!/bin/sh\nexit 101\n' | put /usr/sbin/policy-rc.d 755
  # With every driver in it, the initramfs takes a minute to unpack under emulation.
  echo MODULES=list | put /etc/initramfs-tools/conf.d/lab 644
  printf 'virtio_pci\nvirtio_blk\next4\n' | put /usr/share/initramfs-tools/modules.d/lab 644
  echo force-unsafe-io | put /etc/dpkg/dpkg.cfg.d/lab 644
  apt-get update
  apt-get install --yes --no-install-recommends ${PACKAGES.join(" ")}
  apt-get clean

  echo lab > /etc/hostname
  echo LANG=C.UTF-8 > /etc/locale.conf
  printf '[Match]\nName=en*\n[Network]\nAddress=10.0.2.15/24\n' | put /etc/systemd/network/lab.network 644
  echo 'AuthorizedKeysFile /etc/ssh/lab.pub' | put /etc/ssh/sshd_config.d/lab.conf 644
  echo 'autospawn = no' | put /etc/pulse/client.conf.d/lab.conf 644
  systemctl enable systemd-networkd
  systemctl mask systemd-networkd-wait-online apt-daily.timer apt-daily-upgrade.timer
  systemctl --global mask ${Object.values(SERVER_UNITS).flat().join(" ")}
  useradd --create-home --uid 1000 --groups audio,pipewire ${USER}
  put /var/lib/systemd/linger/${USER} 644 < /dev/null
  printf '#!/bin/sh\nexec node /opt/roomtone/dist/roomtone.js "$@"\n' | put /usr/bin/roomtone 755
`;

async function build(folder: string): Promise<void> {
  const [mirror] = await debianMirrors();
  if (!mirror) throw new UserError("apt knows no Debian mirror to build the lab's computer from.");
  console.error("Building the lab's computer into the cache. That takes some minutes, once.");
  const root = join(folder, "root");
  // In a mount namespace, so that nothing stays mounted in a folder that is then removed.
  await outputOf("unshare", ["-m", "debootstrap", "--variant=minbase", "trixie", root, mirror]);
  await outputOf("unshare", ["-m", "chroot", root, "sh", "-ec", FURNISH]);
  const key = join(folder, "key");
  await outputOf("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-C", "lab", "-f", key]);
  await copyFile(`${key}.pub`, join(root, "etc/ssh/lab.pub"));
  for (const name of ["vmlinuz", "initrd.img"])
    await copyFile(join(root, name), join(folder, name));
  await outputOf("mke2fs", ["-q", "-t", "ext4", "-d", root, join(folder, "disk"), "3G"]);
  await rm(root, { recursive: true });
}

/** The folder that holds `disk`, `vmlinuz`, `initrd.img` and the ssh `key`. Building takes root. */
export async function guestFolder(): Promise<string> {
  const version = createHash("sha256").update(FURNISH).digest("hex").slice(0, 8);
  return dirname(await cached(`card-lab-${version}`, "disk", build));
}
