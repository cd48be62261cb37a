// logind's lock is a file descriptor, which Node cannot receive. So `systemd-inhibit` holds it for as
// long as its `cat` has input, and that ends with this process however it ends.

import { execFile, type ChildProcess } from "node:child_process";
import { log } from "../../base/log";
import type { Inhibitor } from "./keep-awake";

const ARGUMENTS = ["--what=sleep", "--who=Roomtone", "--why=A room is playing"];

/**
 * The lock must stop a computer that would sleep by itself, and never the user's own Suspend. That
 * is "block-weak" since systemd 257, and was "block" before.
 */
let mode: "block-weak" | "block" = "block-weak";
let refusalWasLogged = false;

/** Does nothing, and says nothing, on a system without logind. */
export const inhibitWithLogind: Inhibitor = () => {
  const env = { ...process.env, LC_ALL: "C" };
  let released = false;
  const hold = (): ChildProcess =>
    execFile("systemd-inhibit", [...ARGUMENTS, `--mode=${mode}`, "cat"], { env }, (_, __, why) => {
      if (mode === "block-weak" && /invalid mode/i.test(why)) {
        mode = "block";
        if (!released) holder = hold();
      } else if (!refusalWasLogged && /denied|authentication/i.test(why)) {
        refusalWasLogged = true;
        log(`The computer may sleep while a room plays. ${why.trim()}`);
      }
    });
  let holder = hold();
  return () => {
    released = true;
    holder.stdin?.destroy();
    holder.kill();
  };
};
