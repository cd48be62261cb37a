// One run's sound server, cards and programs. None of them outlives the run, or this process.

import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { startSoundServer, type SoundServer } from "../../e2e/support/sound-server";
import { Daemons } from "../../src/main/app/demo/daemons";
import { SERVER_PROGRAMS, type ServerKind } from "../../src/main/app/demo/private-server";
import { nowUs } from "../../src/main/base/clock";
import { messageOf } from "../../src/main/base/errors";
import { until } from "../progress";
import { allProcesses, type Process } from "./processes";

export const CARD_PAIRS = [
  ["front-left", "front-right"],
  ["rear-left", "rear-right"],
  ["front-center", "lfe"],
  ["side-left", "side-right"],
];
export const FIRST_CARD = "card1";
const LOG_LINES_SHOWN = 4;

export interface Program {
  pid: number;
  startedUs: number;
  output(this: void): string;
  /** Asks it to end, and waits. */
  stop(this: void): Promise<void>;
}

export class Stage {
  readonly cards: string[] = [];
  readonly pairs: string[] = [];
  private readonly cleanUps: (() => unknown)[] = [];
  private readonly programs: Program[] = [];

  private constructor(readonly server: SoundServer) {}

  /** Runs `work` on a fresh sound server that has one card of four pairs. */
  static async run<T>(kind: ServerKind, work: (stage: Stage) => Promise<T>): Promise<T> {
    const stage = new Stage(await startSoundServer(kind));
    try {
      await stage.addCard();
      return await work(stage);
    } catch (error) {
      const logs = stage.programs.flatMap(({ output }) =>
        output().split("\n").filter(Boolean).slice(-LOG_LINES_SHOWN),
      );
      throw new Error([messageOf(error), ...logs].join("\n    "), { cause: error });
    } finally {
      for (const cleanUp of stage.cleanUps.reverse()) {
        await Promise.resolve()
          .then(cleanUp)
          .catch((error: unknown) => console.error(messageOf(error)));
      }
      await stage.server.stop();
    }
  }

  async addCard(): Promise<void> {
    const master = `card${this.cards.length + 1}`;
    await this.server.addCard({ name: master });
    this.cards.push(master);
    for (const channels of CARD_PAIRS) {
      const name = `pair${this.pairs.length + 1}`;
      await this.server.addPair({ name, master, channels });
      this.pairs.push(name);
    }
  }

  atEnd(cleanUp: () => unknown): void {
    this.cleanUps.push(cleanUp);
  }

  path(name: string): string {
    return join(this.server.directory, name);
  }

  folder(name: string): string {
    mkdirSync(this.path(name), { recursive: true, mode: 0o700 });
    return this.path(name);
  }

  soundServerPids(): number[] {
    const names = SERVER_PROGRAMS[this.server.kind];
    return ownChildren().flatMap(({ pid, name }) => (names.includes(name) ? pid : []));
  }

  start([program, ...args]: string[], env: NodeJS.ProcessEnv = {}): Program {
    const logPath = this.path(`program${this.programs.length}.log`);
    const isolation = {
      DISPLAY: undefined,
      WAYLAND_DISPLAY: undefined,
      // Snapcast's mDNS goes through Avahi on the system bus, so this turns it off.
      DBUS_SYSTEM_BUS_ADDRESS: `unix:path=${this.path("no-bus")}`,
    };
    const fullEnv = { ...process.env, ...this.server.env, ...isolation, ...env };
    const daemons = new Daemons(fullEnv, logPath, []);
    this.atEnd(() => daemons.dispose());

    const before = new Set(ownChildren().map(({ pid }) => pid));
    const startedUs = nowUs();
    const daemon = daemons.start(program!, args);
    const pid = ownChildren().find((child) => !before.has(child.pid))?.pid;
    if (pid === undefined) throw new Error(`${program} did not start.`);
    const started: Program = {
      pid,
      startedUs,
      output: () => readFileSync(logPath, "utf8"),
      async stop() {
        if (daemon.running) process.kill(pid, "SIGTERM");
        await until(`${program} to end`, () => !daemon.running);
      },
    };
    this.programs.push(started);
    return started;
  }
}

function ownChildren(): Process[] {
  return allProcesses().filter(({ parent }) => parent === process.pid);
}
