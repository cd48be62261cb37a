// ALSA devices for PortAudio, which lead through the pulse plug-in into a private sound server.

import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { SoundServer } from "./sound-server";

/** In place of the system's config, so that no real card can be reached. */
export const NO_ALSA_DEVICES = { ALSA_CONFIG_PATH: "/dev/null" };

export interface AlsaDevice {
  /** The PCM's name, and its room's. */
  name: string;
  sink: string;
  /** Two by default. The plug-in orders eight as a default card does. */
  channels?: number;
  /** With `channels`, the only rate and format that it takes. The format is as ALSA spells it. */
  rate?: number;
  format?: string;
}

export interface Alsa {
  /** For a Roomtone that has these devices, and does not find the sound server. */
  env: Record<string, string>;
  /** Where it looks for one. */
  socket: string;
  setDevices(this: void, devices: AlsaDevice[]): void;
}

function definitionOf(server: SoundServer, device: AlsaDevice): string {
  const { name, sink, channels, rate, format } = device;
  const pulse = `type pulse server "${server.address}" device "${sink}"`;
  if (!channels) return `pcm.${name} { ${pulse} }`;
  const fixed = `${rate ? `rate ${rate}` : ""} ${format ? `format ${format}` : ""}`;
  return `pcm.${name} { type plug slave { pcm { ${pulse} } channels ${channels} ${fixed} } }`;
}

export function alsaOn(server: SoundServer, devices: AlsaDevice[]): Alsa {
  const path = join(server.directory, "asound.conf");
  const socket = join(server.directory, "late-server");
  const setDevices: Alsa["setDevices"] = (list) => {
    const definitions = list.map((device) => definitionOf(server, device));
    // Aliases, as every system has. PortAudio 19.6 aborts if there is no default.
    const aliases = ["default", "front"].map((name) => `pcm.${name} { type null }`);
    writeFileSync(`${path}.new`, [...aliases, ...definitions, ""].join("\n"));
    renameSync(`${path}.new`, path);
  };
  setDevices(devices);
  const env = { ...server.playerEnv, ALSA_CONFIG_PATH: path, PULSE_SERVER: `unix:${socket}` };
  return { env, socket, setDevices };
}
