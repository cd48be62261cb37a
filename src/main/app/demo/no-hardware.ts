// Config that keeps a private sound server away from the computer's cards, radios and cameras.

import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const SYSTEM_PULSE_SCRIPT = "/etc/pulse/default.pa";
/** Where that file really is, for a PulseAudio that was unpacked and not installed. */
const STOCK_PULSE_SCRIPT = process.env.ROOMTONE_STOCK_DEFAULT_PA ?? SYSTEM_PULSE_SCRIPT;
const MAX_INCLUDE_DEPTH = 16;
/** Modules that reach devices, the network or the desktop session. */
const OUTSIDE_MODULE =
  /^\s*load-module\s+module-(udev-|detect|alsa-|oss|blue|jack|lirc|mmkbd|zeroconf|raop|rtp|tunnel|esound|x11|gsettings|console-kit|systemd-login|\S*-tcp)/;

// WirePlumber 0.4 runs these just before its own 90-enable-all.lua; 0.5 reads only the .conf.
const silence = (...monitors: string[]): string =>
  monitors.map((name) => `if ${name} then ${name}.enable = function() end end\n`).join("");

const WIREPLUMBER_FILES = {
  "main.lua.d/89-no-hardware.lua":
    silence("alsa_monitor", "v4l2_monitor", "libcamera_monitor") +
    `default_access.properties["enable-flatpak-portal"] = false\n`,
  "bluetooth.lua.d/89-no-hardware.lua": silence("bluez_monitor", "bluez_midi_monitor"),
  "wireplumber.conf.d/zz-no-hardware.conf": `wireplumber.profiles = {
  main = {
    hardware.audio = disabled
    hardware.bluetooth = disabled
    hardware.video-capture = disabled
    monitor.alsa = disabled
    monitor.alsa-midi = disabled
    monitor.bluez = disabled
    monitor.bluez-midi = disabled
    monitor.v4l2 = disabled
    monitor.libcamera = disabled
  }
}
`,
};

export function disableWirePlumberMonitors(configHome: string): void {
  for (const [name, text] of Object.entries(WIREPLUMBER_FILES)) {
    const path = join(configHome, "wireplumber", name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
}

/**
 * Copies the default.pa that PulseAudio would choose, and all it includes, into `folder` without
 * the lines that load hardware. Gives the path of the copy.
 */
export function pulseScriptWithoutHardware(configHome: string, folder: string): string {
  let copies = 0;
  const copy = (named: string, depth: number): string => {
    const path = named === SYSTEM_PULSE_SCRIPT ? STOCK_PULSE_SCRIPT : named;
    // PulseAudio is left to report a missing file in its own way.
    if (!existsSync(path)) return path;
    if (depth > MAX_INCLUDE_DEPTH) throw new Error(`${path} includes itself.`);
    const target = join(folder, `script-${copies++}.pa`);
    const lines = scriptLines(path)
      .filter((line) => !OUTSIDE_MODULE.test(line))
      .map((line) => {
        const included = /^\s*\.include\s+(.*\S)/.exec(line)?.[1];
        return included ? `.include ${copy(included, depth + 1)}` : line;
      });
    writeFileSync(target, `${lines.join("\n")}\n`);
    return target;
  };
  const own = join(configHome, "pulse/default.pa");
  return copy(existsSync(own) ? own : SYSTEM_PULSE_SCRIPT, 0);
}

function scriptLines(path: string): string[] {
  if (!statSync(path).isDirectory()) return readFileSync(path, "utf8").split("\n");
  const scripts = readdirSync(path).filter((name) => name.endsWith(".pa"));
  return scripts.sort().map((name) => `.include ${join(path, name)}`);
}
