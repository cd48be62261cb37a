// Between Roomtone's transport commands and the controller commands that a server offers.

import type { Command } from "../../../shared/commands";
import {
  positionAt,
  type NowPlayingState,
  type TransportControl,
} from "../../../shared/now-playing";
import { UserError } from "../../base/errors";
import type { ControllerCommand } from "../../sendspin/contract";

export type TransportCommand = Extract<Command, { type: `transport/${TransportControl}` }>;

export function controlsOf(offered: string[], playing: boolean): TransportControl[] {
  const needs: [TransportControl, ...anyOf: string[]][] = [
    ["play", "play"],
    ["pause", "pause"],
    playing ? ["toggle", "pause", "stop"] : ["toggle", "play"],
    ["stop", "stop"],
    ["next", "next"],
    ["previous", "previous"],
    ["seek", "seek"],
    ["seek-by", "seek_relative", "seek"],
    ["shuffle", "shuffle", "unshuffle"],
    ["repeat", "repeat_off", "repeat_one", "repeat_all"],
  ];
  return needs.flatMap(([control, ...anyOf]) =>
    anyOf.some((command) => offered.includes(command)) ? control : [],
  );
}

/** The ways to carry out a command, best first. */
function waysOf(command: TransportCommand, entry: NowPlayingState): ControllerCommand[] {
  const { progress, seekMaxMs } = entry;
  switch (command.type) {
    case "transport/toggle":
      return entry.playing ? [{ command: "pause" }, { command: "stop" }] : [{ command: "play" }];
    case "transport/seek":
      if (seekMaxMs !== null && command.positionMs > seekMaxMs) {
        throw new UserError("That position is past the end of the track");
      }
      return [{ command: "seek", position_ms: command.positionMs }];
    case "transport/seek-by": {
      const relative = { command: "seek_relative", offset_ms: command.offsetMs };
      if (!progress || seekMaxMs === null) return [relative];
      const wantedMs = Math.round(positionAt(progress, Date.now()) + command.offsetMs);
      return [
        relative,
        { command: "seek", position_ms: Math.max(0, Math.min(wantedMs, seekMaxMs)) },
      ];
    }
    case "transport/shuffle":
      return [{ command: command.enabled ? "shuffle" : "unshuffle" }];
    case "transport/repeat":
      return [{ command: `repeat_${command.mode}` }];
    default:
      return [{ command: command.type.slice("transport/".length) }];
  }
}

export function controllerCommandFor(
  command: TransportCommand,
  entry: NowPlayingState,
  offered: string[],
): ControllerCommand {
  const way = waysOf(command, entry).find((candidate) => offered.includes(candidate.command));
  if (!way) throw new UserError(`${entry.serverName} does not offer that for ${entry.name} now`);
  return way;
}
