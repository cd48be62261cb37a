import type { Command as Program } from "commander";
import { describeHearing } from "../../shared/describe";
import { describeSilence, hears } from "../../shared/hearing";
import { positionAt, REPEAT_MODES, type NowPlayingState } from "../../shared/now-playing";
import type { AppState, RoomState } from "../../shared/state";
import { UserError } from "../base/errors";
import type { ControlClient } from "../integrations/socket/control-client";
import { isOn, oneOf, UNITS, wholeNumber } from "./arguments";
import { printable } from "./status-text";

const PLAIN_COMMANDS = [
  ["play", "start or resume the server's music"],
  ["pause", "pause it"],
  ["toggle", "pause it if it plays, and otherwise play"],
  ["stop", "stop it"],
  ["next", "go to the next track"],
  ["previous", "go to the previous track"],
] as const;

function clockText(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

/** Null if some of these rooms play the server's music, or are about to. */
function whyUnheard(rooms: RoomState[]): string | null {
  if (rooms.some(({ hearing }) => hears(hearing, "server"))) return null;
  const reasons = rooms.flatMap(({ hearing }) => describeSilence(hearing) ?? []);
  return reasons[0] ?? (rooms.some(({ hearing }) => hearing.heard) ? "Silent for now" : null);
}

function lineOf(
  { name, playing, paused, track, progress }: NowPlayingState,
  rooms: RoomState[],
): string {
  const words = [track?.title, track?.artist, track?.album].filter(Boolean).join(" - ");
  const times = progress ? [positionAt(progress, Date.now()), progress.durationMs] : [];
  const time = times.flatMap((ms) => (ms === null ? [] : clockText(ms))).join(" of ");
  const state = playing ? (whyUnheard(rooms) ?? "Playing") : paused ? "Paused" : "Not playing";
  return `${name}: ${[state, words, time].filter(Boolean).join(", ")}`;
}

/** A line for each group on a server, and for each room or speaker that has another sound. */
function playingLines({ nowPlaying, rooms, speakers }: AppState): string[] {
  const local = [...rooms, ...speakers].filter(({ hearing }) =>
    hearing.sources.some(({ kind }) => kind !== "server"),
  );
  const entries = nowPlaying.filter(
    (entry) =>
      entry.playing ||
      entry.paused ||
      !entry.rooms.every((id) => local.some((one) => one.id === id)),
  );
  return [
    ...entries.map((entry) =>
      lineOf(
        entry,
        rooms.filter(({ id }) => entry.rooms.includes(id)),
      ),
    ),
    ...local.map((member) => `${member.name}: ${describeHearing(member)}`),
  ];
}

function millisecondsOf(text: string): number {
  if (/\d\s*[a-z]+$/i.test(text))
    return Math.abs(wholeNumber(text, "The time", UNITS.milliseconds));
  const digits = /^[+-]?(\d{1,6}(?::[0-5]\d){0,2})$/.exec(text.trim())?.[1];
  if (!digits)
    throw new UserError(`Give a time such as 90, 1:30 or +10, not ${JSON.stringify(text)}`);
  return 1000 * digits.split(":").reduce((seconds, part) => seconds * 60 + Number(part), 0);
}

export function addTransportCommands(program: Program, client: ControlClient): void {
  program
    .command("playing")
    .description("show what plays: servers' music, apps and inputs")
    .option("--json", "what servers play, as JSON")
    .action(async ({ json }: { json?: true }) => {
      const state = await client.status();
      const text = playingLines(state).map(printable).join("\n") || "No room is on a server.";
      console.log(json ? JSON.stringify(state.nowPlaying, null, 2) : text);
    });
  for (const [word, description] of PLAIN_COMMANDS) {
    program
      .command(`${word} [name]`)
      .description(description)
      .action((target?: string) => client.send({ type: `transport/${word}`, target }));
  }
  program
    .command("seek <name> <time>")
    .description("go to a time in the track, such as 90 or 1:30, or by a step such as +10 or -10")
    .allowUnknownOption()
    .action(async (target: string, text: string) => {
      const ms = millisecondsOf(text);
      const sign = /^\s*([+-])/.exec(text)?.[1];
      if (!sign) await client.send({ type: "transport/seek", target, positionMs: ms });
      else
        await client.send({ type: "transport/seek-by", target, offsetMs: sign === "-" ? -ms : ms });
    });
  program
    .command("shuffle <name> <on|off>")
    .description("shuffle the server's queue")
    .action((target: string, text: string) =>
      client.send({ type: "transport/shuffle", target, enabled: isOn(text) }),
    );
  program
    .command("repeat <name> <off|one|all>")
    .description("repeat the track or the queue")
    .action((target: string, text: string) =>
      client.send({ type: "transport/repeat", target, mode: oneOf(text, [...REPEAT_MODES]) }),
    );
}
