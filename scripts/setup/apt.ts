import { readFile } from "node:fs/promises";
import { createInterface } from "node:readline/promises";
import { isInstalled } from "../../src/main/app/demo/daemons";
import { UserError } from "../../src/main/base/errors";
import { loginUnitsOf, type System } from "./packages";
import { outputOf, run } from "./run";

/** Null on a system that is not Debian or one of its kin. */
export async function readSystem(): Promise<System | null> {
  const version = await readFile("/etc/debian_version", "utf8").catch(() => null);
  if (version === null) return null;
  const native = (await outputOf("dpkg", ["--print-architecture"])).trim();
  const format = "${db:Status-Status} ${Architecture} ${Package}\n";
  const lines = (await outputOf("dpkg-query", ["--show", `--showformat=${format}`])).split("\n");
  const installed = lines.flatMap((line) => {
    const [status, architecture, name = ""] = line.split(" ");
    return status === "installed" && (architecture === native || architecture === "all")
      ? name
      : [];
  });
  return {
    installed: new Set(installed),
    isDebian13OrLater: !/^(1[12]\.|bullseye|bookworm)/.test(version),
  };
}

/** Installs after a question, or without one for root with no terminal. Never removes a package. */
export async function installPackages(system: System, packages: string[]): Promise<void> {
  if (packages.length === 0) return;
  const isRoot = process.getuid?.() === 0;
  const units = loginUnitsOf(system, packages);
  const commands = [
    ["apt-get", "update", "-qq"],
    ["apt-get", "install", "-qq", "--no-install-recommends", "--no-remove", ...packages],
    ...(units.length > 0 ? [["systemctl", "--global", "disable", ...units]] : []),
    // The tests start brokers of their own.
    ...(packages.includes("mosquitto") ? [["systemctl", "disable", "--now", "mosquitto"]] : []),
  ];

  console.error(`These system packages are missing: ${packages.join(" ")}`);
  if (units.length > 0) {
    console.error("The sound servers among them are for private use, and will not start at login.");
  }
  const allowed = process.stdin.isTTY
    ? (isRoot || isInstalled("sudo")) &&
      (await agrees(`Install them${isRoot ? "" : " with sudo"}?`))
    : isRoot;
  if (!allowed) {
    const lines = commands.map((command) => `  ${isRoot ? "" : "sudo "}${command.join(" ")}`);
    throw new UserError(["Install them like this, and try again:", ...lines].join("\n"));
  }

  for (const command of commands) {
    if (command[0] === "systemctl" && !isInstalled("systemctl")) continue;
    const args = ["DEBIAN_FRONTEND=noninteractive", ...command];
    const done = isRoot ? run("env", args) : run("sudo", ["env", ...args]);
    // One broken third-party source fails an update, and a container has no service to stop.
    await (command[1] === "update" || command[1] === "disable"
      ? done.catch(() => undefined)
      : done);
  }
}

async function agrees(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  // Ctrl-C and Ctrl-D close the prompt without an answer.
  const closed = new Promise<string>((resolve) => terminal.once("close", () => resolve("no")));
  const answer = await Promise.race([terminal.question(`${question} [Y/n] `), closed]).catch(
    () => "no",
  );
  terminal.close();
  return /^(y|yes|)$/i.test(answer.trim());
}
