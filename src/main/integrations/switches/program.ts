// The user's own program, run with no shell.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { homedir } from "node:os";
import { codeOf, messageOf, orElse, UserError } from "../../base/errors";
import { logToFile } from "../../base/log";
import type { Switch, SwitchContext } from "./switch";

const TIMEOUT_MS = 10_000;
const KEPT_CHARACTERS = 500;

function whyNotRun(error: unknown, program: string): string {
  if (codeOf(error) === "ENOENT") return `There is no program ${program}`;
  if (codeOf(error) === "EACCES") return `${program} is not executable`;
  return `${program} cannot be run (${codeOf(error) ?? messageOf(error)})`;
}

export function userProgram(
  typed: { program: string; args: string[] },
  context: SwitchContext,
): Switch {
  const program = typed.program.replace(/^~(?=\/)/, () => homedir());
  /** Ends the run that is under way, with whatever it has started. */
  let end = (): void => {};
  return {
    find: () => program,
    async set(isOn) {
      const { amplifier, rooms } = context.names();
      const power = isOn ? "on" : "off";
      const child = spawn(program, [...typed.args, power], {
        env: {
          ...process.env,
          ROOMTONE_POWER: power,
          ROOMTONE_AMPLIFIER: amplifier,
          ROOMTONE_ROOMS: rooms.join("\n"),
        },
        stdio: ["ignore", "ignore", "pipe"],
        detached: true,
      });
      // It may print a token, so this goes to the log alone.
      let printed = "";
      child.stderr.on(
        "data",
        (text: Buffer) => (printed = (printed + text.toString()).slice(-KEPT_CHARACTERS)),
      );
      let wasEnded = false;
      end = () => {
        wasEnded = true;
        orElse(() => child.pid && process.kill(-child.pid, "SIGKILL"), undefined);
      };
      const timeout = setTimeout(end, TIMEOUT_MS);
      try {
        await once(child, "exit");
      } catch (error) {
        throw new UserError(whyNotRun(error, program));
      } finally {
        clearTimeout(timeout);
        end = () => {};
        // What it has left running must not keep Roomtone from quitting.
        (child.stderr as typeof child.stderr & { unref(): void }).unref();
      }
      if (child.exitCode === 0) return;
      if (printed) logToFile(`${program} has printed: ${printed.trim()}`);
      throw new UserError(
        wasEnded
          ? `${program} did not finish, and was ended`
          : `${program} has failed (${child.signalCode ?? `exit code ${child.exitCode}`})`,
      );
    },
    close: () => Promise.resolve(end()),
  };
}
