// Restarts the sound server, where it is a service of the user's systemd.

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { codeOf, messageOf, UserError } from "../../base/errors";

const TIMEOUT_MS = 30_000;

/** The first is the server. The others are restarted with it if systemd runs them. */
const UNITS = {
  pipewire: ["pipewire.service", "pipewire-pulse.service", "wireplumber.service"],
  pulseaudio: ["pulseaudio.service"],
} as const;

const NAMES = { pipewire: "PipeWire", pulseaudio: "PulseAudio" };

export async function restartUserService(
  env: NodeJS.ProcessEnv,
  server: keyof typeof UNITS,
  connected: boolean,
): Promise<void> {
  const name = NAMES[server];
  const notThatWay = (why: string): UserError =>
    new UserError(
      `Roomtone cannot restart ${name} here (${why}). Restart it the way it was started, or log out and in again`,
    );
  const systemctl = async (...args: string[]): Promise<string> => {
    const options = { env, timeout: TIMEOUT_MS };
    return (await promisify(execFile)("systemctl", ["--user", ...args], options)).stdout.trim();
  };

  const units: string[] = [];
  for (const unit of UNITS[server]) {
    const state = await systemctl("show", "--property=LoadState,ActiveState", unit).catch(
      (error: unknown) => {
        throw notThatWay(codeOf(error) === "ENOENT" ? "there is no systemctl" : complaint(error));
      },
    );
    // An idle unit beside a server that answers means that the server was started by other means.
    const idle = /^ActiveState=inactive$/m.test(state);
    const failed = /^ActiveState=failed$/m.test(state);
    const isServer = unit === UNITS[server][0];
    const runs = isServer ? !connected || !(idle || failed) : !idle;
    if (runs && /^LoadState=loaded$/m.test(state)) units.push(unit);
    else if (isServer) throw notThatWay("systemd does not run it for this user");
  }
  await systemctl("restart", ...units).catch((error: unknown) => {
    throw new UserError(`${name} did not restart: ${complaint(error)}`);
  });
}

function complaint(error: unknown): string {
  if (error instanceof Error && "killed" in error && error.killed === true) {
    return `systemctl gave no answer in ${TIMEOUT_MS / 1000} seconds`;
  }
  const stderr = error instanceof Error && "stderr" in error ? String(error.stderr).trim() : "";
  return (stderr || messageOf(error)).split("\n")[0] ?? "";
}
