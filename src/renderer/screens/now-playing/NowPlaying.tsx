import "./now-playing.css";
import { Music } from "lucide-react";
import { memo, type ReactNode } from "react";
import { useAppState } from "../../state/mirror";
import { useArtwork } from "../../state/pictures";
import { ProgressBar } from "./ProgressBar";
import { Transport } from "./Transport";
import { usePlaceName } from "./selectors";

export const NowPlaying = memo(function NowPlaying({ id }: { id: string }): ReactNode {
  const entry = useAppState(({ nowPlaying }) => nowPlaying.find((one) => one.id === id));
  const artwork = useArtwork(entry?.artworkId ?? null);
  const place = usePlaceName(id);
  if (entry === undefined) return null;
  const { track, progress } = entry;
  const title = track?.title ?? (entry.playing ? "Playing" : "Paused");
  const byline =
    [track?.artist ?? track?.albumArtist, track?.album].filter(Boolean).join(" · ") ||
    entry.serverName;
  return (
    // oxlint-disable-next-line jsx-a11y/prefer-tag-over-role -- A fieldset is for a form.
    <div className="now-playing" role="group" aria-label={`Now playing in ${place}`}>
      <div className="artwork">
        {artwork === null ? <Music /> : <img src={artwork} alt="Artwork" draggable={false} />}
      </div>
      <div className="track">
        <p className="track-place truncate">{place}</p>
        <p className="track-title truncate" title={title} dir="auto">
          {title}
        </p>
        <p className="soft truncate" title={byline} dir="auto">
          {byline}
        </p>
      </div>
      <Transport entry={entry} />
      {progress !== null && (
        <ProgressBar
          target={id}
          progress={progress}
          seekMaxMs={entry.controls.includes("seek") ? entry.seekMaxMs : null}
        />
      )}
    </div>
  );
});
