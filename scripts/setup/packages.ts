// Which Debian packages each situation needs.

import { SERVER_PROGRAMS } from "../../src/main/app/demo/private-server";

const FONT = "fonts-dejavu-core";

export interface System {
  installed: ReadonlySet<string>;
  /** Or derived from it, as Ubuntu 24.04 is. */
  isDebian13OrLater: boolean;
}

export interface StartSituation {
  opensWindow: boolean;
  hasFont: boolean;
  /** The demo will run, and no sound server is installed to run it on. */
  lacksServer: boolean;
  /** It was asked for, or there are sound cards and no sound server runs. */
  usesPortAudio: boolean;
}

export function packagesToStart(system: System, situation: StartSituation): string[] {
  const demoServer = system.installed.has("pipewire") ? "pipewire" : "pulseaudio";
  return missing(system, [
    "libpulse0",
    ...(situation.usesPortAudio ? ["libportaudio2"] : []),
    ...(situation.opensWindow ? windowLibraries(system) : []),
    ...(situation.opensWindow && !situation.hasFont ? [FONT] : []),
    ...(situation.lacksServer ? SERVER_PROGRAMS[demoServer] : []),
  ]);
}

export function packagesToTest(system: System, further: string[] = []): string[] {
  return missing(system, [
    "libpulse0",
    ...(mustUnpackPulseAudio(system) ? [] : SERVER_PROGRAMS.pulseaudio),
    ...SERVER_PROGRAMS.pipewire,
    "pulseaudio-utils",
    "libportaudio2",
    "libasound2-plugins",
    "pipewire-bin",
    "dbus-daemon",
    "dbus-bin",
    "playerctl",
    // Speech, and the encoders of the files that are announced.
    "espeak-ng",
    "flac",
    "lame",
    "opus-tools",
    "vorbis-tools",
    // Its filters are what the EQ is held against.
    "ffmpeg",
    // For systemd-inhibit. The package alone does not change how a system boots.
    "systemd",
    "mosquitto",
    "openssl",
    "iproute2",
    "ca-certificates",
    "xvfb",
    "xauth",
    "weston",
    FONT,
    ...windowLibraries(system),
    ...further,
  ]);
}

/** To install PulseAudio, apt would remove a PipeWire desktop's `pipewire-audio`. */
export function mustUnpackPulseAudio({ installed }: System): boolean {
  const usesPipeWire = installed.has("pipewire-pulse") || installed.has("pipewire-alsa");
  return usesPipeWire && !installed.has("pulseaudio");
}

/** The units by which these packages would become the user's sound server at the next login. */
export function loginUnitsOf(system: System, packages: string[]): string[] {
  const units: Record<string, string[]> = {
    pulseaudio: ["pulseaudio.service", "pulseaudio.socket"],
    pipewire: [
      "pipewire.service",
      "pipewire.socket",
      ...(system.isDebian13OrLater ? ["filter-chain.service"] : []),
    ],
    "pipewire-pulse": ["pipewire-pulse.service", "pipewire-pulse.socket"],
    wireplumber: ["wireplumber.service"],
  };
  return packages.flatMap((name) => units[name] ?? []);
}

function windowLibraries({ isDebian13OrLater }: System): string[] {
  const renamed = ["libgtk-3-0", "libasound2"].map((name) =>
    isDebian13OrLater ? `${name}t64` : name,
  );
  return [...renamed, "libnss3", "libgbm1", "libxss1", "libxtst6", "libnotify4"];
}

function missing({ installed }: System, packages: string[]): string[] {
  return packages.filter((name) => !installed.has(name));
}
