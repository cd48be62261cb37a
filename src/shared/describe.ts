// State in plain words, the same in the window and in the terminal.

import type { OutputFormat, StreamFormat } from "./formats";
import type { RoomState, SoundServerState } from "./state";

const CODEC_NAMES = { flac: "FLAC", pcm: "PCM", opus: "Opus" };

export function describeFormat(format: OutputFormat | StreamFormat): string {
  const rate = `${format.sampleRate / 1000} kHz`;
  if (!("codec" in format)) return `${rate} ${format.bitDepth}-bit`;
  const depth = format.codec === "opus" ? "" : ` ${format.bitDepth}-bit`;
  return `${CODEC_NAMES[format.codec]} ${rate}${depth}`;
}

export function describePortAudio({ portAudio }: SoundServerState): string | null {
  if (!portAudio) return null;
  return `Rooms play through PortAudio, on ${portAudio.hostApi}. Apps, device volumes and playing this computer to a group need PulseAudio or PipeWire.`;
}

export function describeActivity(room: RoomState): string {
  const server = room.server?.name ?? "the server";
  if (room.mightBe.length > 0) return "Silent until you say which room it is";
  if (room.jackEmpty) return "Nothing is plugged in";
  switch (room.activity) {
    case "off":
      return "Switched off";
    case "split":
      return "Split into pairs";
    case "no-sound-server":
      return "No sound server";
    case "unplugged":
      return "Unplugged";
    case "waiting":
      return "Waiting for a server";
    case "connecting":
      return `Connecting to ${server}`;
    case "unapproved":
      return `Waiting for approval on ${server}`;
    case "ready":
      return `Connected to ${server}`;
    case "playing":
      return room.source?.kind === "group"
        ? `Playing this computer through ${room.source.name}`
        : `Playing from ${room.source?.name ?? server}`;
  }
}

/** "Is this Kitchen or Study?" */
export function describeDoubt({ mightBe }: RoomState, rooms: RoomState[]): string {
  const names = rooms.filter(({ id }) => mightBe.includes(id)).map(({ name }) => name);
  return `Is this ${new Intl.ListFormat("en-GB", { type: "disjunction" }).format(names)}?`;
}
