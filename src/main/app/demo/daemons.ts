import { spawn, type ChildProcess } from "node:child_process";
import { accessSync, closeSync, constants, openSync } from "node:fs";
import { delimiter, join } from "node:path";

// Each line lists the process groups now alive. The pipe closes however this process ends.
const WATCHDOG = `
  while read -r line; do groups=$line; done
  for group in $groups; do kill -s KILL -- "-$group"; done
  rm -rf -- "$@" || { sleep 1; rm -rf -- "$@"; }
`;

export function isInstalled(program: string): boolean {
  return (process.env.PATH ?? "").split(delimiter).some((folder) => {
    try {
      accessSync(join(folder, program), constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

export interface Daemon {
  readonly program: string;
  readonly running: boolean;
  /** The one that ended it. */
  readonly signal: NodeJS.Signals | null;
  kill(): Promise<void>;
}

/** Background programs and their files, none of which outlives this process, even on SIGKILL. */
export class Daemons {
  private readonly alive = new Map<Daemon, number>();
  private readonly watchdog: ChildProcess;
  private readonly watchdogEnded: Promise<void>;

  constructor(
    private readonly env: NodeJS.ProcessEnv,
    private readonly logPath: string,
    pathsToRemove: string[],
  ) {
    this.watchdog = spawn("/bin/sh", ["-c", WATCHDOG, "roomtone-watchdog", ...pathsToRemove], {
      detached: true,
      stdio: ["pipe", "ignore", "ignore"],
    });
    this.watchdog.stdin?.on("error", () => undefined);
    this.watchdogEnded = endOf(this.watchdog);
  }

  start(program: string, args: string[] = []): Daemon {
    const log = openSync(this.logPath, "a");
    // Detached, so that Ctrl-C reaches the owner alone and it can fade out first.
    const child = spawn(program, args, {
      env: this.env,
      detached: true,
      stdio: ["ignore", log, log],
    });
    closeSync(log);
    const { pid } = child;
    const ended = endOf(child).then(() => {
      this.alive.delete(daemon);
      this.tellWatchdog();
    });
    const daemon: Daemon = {
      program,
      get running() {
        return pid !== undefined && child.exitCode === null && child.signalCode === null;
      },
      get signal() {
        return child.signalCode;
      },
      async kill() {
        if (pid !== undefined && daemon.running) process.kill(-pid, "SIGKILL");
        await ended;
      },
    };
    if (pid !== undefined) this.alive.set(daemon, pid);
    this.tellWatchdog();
    return daemon;
  }

  /** Ends every program, and has the watchdog remove the files. */
  async dispose(): Promise<void> {
    await Promise.all([...this.alive.keys()].map((daemon) => daemon.kill()));
    this.watchdog.stdin?.end();
    await this.watchdogEnded;
  }

  private tellWatchdog(): void {
    this.watchdog.stdin?.write(`${[...this.alive.values()].join(" ")}\n`);
  }
}

function endOf(child: ChildProcess): Promise<void> {
  return new Promise((resolve) => {
    child.once("exit", () => resolve());
    child.once("error", () => resolve());
  });
}
