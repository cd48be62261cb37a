import type { Louder, LouderAnswer } from "../../../shared/louder";
import { appInputsOf } from "../../outputs/far-sides";
import { percentOf, volumesAt } from "../../outputs/sink-volume";
import type { StoredRoom } from "../../settings/schema";
import { amplitudeOf, cubed, firstVolumeOf, volumeFor, volumeOf } from "../rooms/loudness";
import { guarded, isBlast, louderBy } from "./reach";
import type { RouteDeps, Routes } from "./routes";

/** Plays a room on another room's output, no louder than either has been. */
export function moveRoom(
  { rooms, groups, server, gains, routes: { reach } }: RouteDeps & { routes: Routes },
  room: StoredRoom,
  other: StoredRoom,
  louder: Louder | undefined,
): Promise<LouderAnswer> {
  const move = (): void => rooms.move(room, other);
  const sink = rooms.outputOf(other)?.sink;
  if (room === other || !sink || other.output.hasPairs) return guarded(louder, null, move);

  const { volumeControl: control } = room;
  const percent = percentOf(sink);
  const behind = reach.behind(sink);
  const after = amplitudeOf(control, firstVolumeOf(room), percent);
  const limits = [
    rooms.outputOf(room) && !room.muted ? reach.ofRoom(room, "server") / behind : after,
  ];
  // The speakers there may have no knob, and an output's volume is that of its apps too.
  if (control === "fixed" && other.volumeControl !== "fixed")
    limits.push(amplitudeOf(other.volumeControl, firstVolumeOf(other), percent));
  const hasApps =
    server.snapshot && appInputsOf(server.snapshot).some((input) => input.sink === sink.index);
  if (control === "device" && hasApps) limits.push(cubed(percent));
  const before = Math.min(...limits);

  const keep = async (): Promise<string> => {
    if (control !== "fixed") {
      groups.setRoomVolume(room, volumeFor(control, before, percent));
      return `${room.name} is turned down to ${volumeOf(room)}, so that nothing gets louder`;
    }
    const to = Math.floor(percent * Math.cbrt(before / after) + 0.01);
    if (server.snapshot) {
      await server.operations.setSinkVolume(sink.name, volumesAt(to, sink));
      await server.until(({ sinks }) =>
        sinks.every((now) => now.index !== sink.index || percentOf(now) < percent),
      );
      await gains.landed();
      return `${sink.description} is turned down to ${to}%, so that nothing gets louder`;
    }
    room.maxVolume = volumeFor(control, before, percent);
    return `The maximum of ${room.name} is now ${room.maxVolume}, so that nothing gets louder`;
  };
  const question = `${room.name} will make ${sink.description} ${louderBy(before, after)}.`;
  return guarded(louder, isBlast(before, after) ? { question, keep } : null, move);
}
