// The controller and metadata objects of `server/state`.

import * as z from "zod";
import { REPEAT_MODES } from "../../../shared/now-playing";
import type { ControllerState, Metadata } from "../contract";
import { displayText, reader } from "./messages";

const MAX_TEXT_BYTES = 512;
const MAX_COMMANDS = 64;

const text = displayText(MAX_TEXT_BYTES).transform((value) => value || null);
/** Like text, these are only shown. */
const shownNumber = z.int().nullish().catch(null);
const milliseconds = z.number().transform(Math.round).pipe(z.int());

/** The group's volume and mute are left out: they only echo those of the players. */
export const readControllerState = reader(
  "server/state",
  z
    .object({
      supported_commands: z.array(z.string().max(64)).max(MAX_COMMANDS),
      repeat: z.enum(REPEAT_MODES).nullish(),
      shuffle: z.boolean().nullish(),
      seek_max_ms: z.int().nullish(),
    })
    .transform((state): ControllerState => ({
      // Sorted, because a server may list the same commands in another order each time.
      commands: state.supported_commands.toSorted(),
      repeat: state.repeat ?? "off",
      shuffle: state.shuffle ?? false,
      seekMaxMs: state.seek_max_ms ?? null,
    })),
);

const metadataSchema = z.object({
  timestamp: z.int(),
  title: text,
  artist: text,
  album_artist: text,
  album: text,
  year: shownNumber,
  track: shownNumber,
  progress: z
    .object({ track_progress: milliseconds, track_duration: milliseconds, playback_speed: z.int() })
    .nullish()
    .catch(null),
});

export type WireMetadata = z.infer<typeof metadataSchema>;

export const readMetadata = reader("server/state", metadataSchema);

/** `epochMs` is the wall-clock time of the metadata's timestamp. */
export function anchor(metadata: WireMetadata, epochMs: number): Metadata {
  const { title, artist, album_artist: albumArtist, album, year = null, progress } = metadata;
  const track = { title, artist, albumArtist, album, year, trackNumber: metadata.track ?? null };
  return {
    track: Object.values(track).some((value) => value !== null) ? track : null,
    progress: progress
      ? {
          positionMs: progress.track_progress,
          atEpochMs: Math.round(epochMs),
          speed: progress.playback_speed / 1000,
          durationMs: progress.track_duration > 0 ? progress.track_duration : null,
        }
      : null,
  };
}
