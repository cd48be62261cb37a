// logind's lock is a file descriptor, which Node cannot receive. So `systemd-inhibit` holds it for as
// long as its `cat` has input, and that ends with this process however it ends.

import { execFile } from "node:child_process";
import { log } from "../../base/log";
import type { Inhibitor } from "./keep-awake";

const ARGUMENTS = ["--what=sleep", "--mode=block", "--who=Roomtone", "--why=A room is playing"];

let refusalWasLogged = false;

/** Does nothing, and says nothing, on a system without logind. */
export const inhibitWithLogind: Inhibitor = () => {
  const env = { ...process.env, LC_ALL: "C" };
  const holder = execFile("systemd-inhibit", [...ARGUMENTS, "cat"], { env }, (_, __, stderr) => {
    if (refusalWasLogged || !/denied|authentication/i.test(stderr)) return;
    refusalWasLogged = true;
    log(`The computer may sleep while a room plays. ${stderr.trim()}`);
  });
  return () => {
    holder.stdin?.destroy();
    holder.kill();
  };
};
