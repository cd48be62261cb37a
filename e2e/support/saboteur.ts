// A Roomtone whose audio worker can be broken from outside.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { ServerEnv } from "../../src/main/app/demo/private-server";
import { startRoomtone, type Roomtone } from "./roomtone";

const PRELOAD = new URL("saboteur-preload.mjs", import.meta.url).href;

/** "terminate" runs no exit handler, as when the thread is out of memory. */
type WorkerFault = "crash" | "hang" | "terminate";

export type Sabotage =
  | { kind: WorkerFault }
  /** These throw in every block until "mend". */
  | { kind: "break-room"; roomId: string }
  | { kind: "break-device"; sink: string }
  /** libpulse refuses every write, of any stream. One must be open on the sink. */
  | { kind: "spoil-writes"; sink: string }
  | { kind: "mend" }
  /** Prints as a decoder does that is fed bad chunks. */
  | { kind: "chatter" };

export interface Victim extends Roomtone {
  /** See the effect of one order before giving the next. */
  sabotage(this: void, order: Sabotage): void;
  /** Settles once the state shows no room as connected or playing. */
  loseWorker(this: void, kind: WorkerFault): Promise<void>;
}

export async function startVictim(env: ServerEnv, args: string[]): Promise<Victim> {
  const file = join(env.XDG_RUNTIME_DIR, "sabotage.json");
  const app = await startRoomtone(
    { ...env, SABOTAGE_FILE: file },
    { args, nodeArgs: ["--import", PRELOAD] },
  );
  function sabotage(order: Sabotage) {
    writeFileSync(file, JSON.stringify(order));
    process.kill(app.pid, "SIGUSR2");
  }
  async function loseWorker(kind: WorkerFault) {
    let ordered = false;
    for await (const { rooms } of app.client.watch()) {
      if (ordered && rooms.every((room) => !room.connected && room.source === null)) return;
      if (!ordered) sabotage({ kind });
      ordered = true;
    }
    throw new Error(`Roomtone has ended: ${app.output()}`);
  }
  return { ...app, sabotage, loseWorker };
}
