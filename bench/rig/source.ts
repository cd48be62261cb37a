// The Sendspin server that plays the benchmark's signals.

import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { startReferenceServer, type ReferenceServer } from "../../e2e/support/reference-server";
import { referencePython } from "../../scripts/setup/python";
import { shellQuote } from "../../scripts/setup/run";
import { until } from "../progress";
import { loopOf, toWords, type SignalName } from "../signals";
import type { Stage } from "./stage";

const WRAPPER = fileURLToPath(new URL("signal_server.py", import.meta.url));
const FLAC_SYNC_CODE = "fff8";

export interface StreamStart {
  /** When the first `stream/start` was sent, on the local clock. */
  sentUs: number;
  /** When the first chunk is to be heard, on the server's. */
  dueUs: number;
}

export interface Source {
  server: ReferenceServer;
  /** Waits until exactly this many players are ready. */
  untilReady(this: void, players: number): Promise<void>;
  /** Plays to them all as one group, or with `apart`, a different stream to each. */
  play(this: void, signal: SignalName, apart?: boolean): Promise<StreamStart>;
}

export async function startSource(
  stage: Stage,
  options: { ppm?: number; lenient?: boolean } = {},
): Promise<Source> {
  const prefix = [await referencePython(), WRAPPER];
  const server = await startReferenceServer({ ...options, prefix });
  stage.atEnd(() => server.stop());
  const ready = (): number => server.players().filter((player) => player.ready).length;

  return {
    server,
    untilReady: (players) => until(`${players} players`, () => ready() === players),
    async play(signal, apart = false) {
      const path = stage.path(`${signal}.raw`);
      if (!existsSync(path)) await writeFile(path, toWords(loopOf(signal), 2 ** 31));
      const logged = server.log.length;
      const starts = (): string[][] =>
        server.log
          .slice(logged)
          .map((line) => line.split(" "))
          .filter(([event]) => event === "stream/start");
      await server.command(`${apart ? "play_apart" : "play"} ${shellQuote(path)}`);
      await until("the stream to start", () => starts().length >= ready());
      if (starts().some(([, , , opening]) => opening !== FLAC_SYNC_CODE)) {
        throw new Error("A player is not being sent FLAC.");
      }
      const [, sentUs, dueUs] = starts()[0] ?? [];
      return { sentUs: Number(sentUs), dueUs: Number(dueUs) };
    },
  };
}
