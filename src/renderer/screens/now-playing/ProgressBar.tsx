import { useEffect, useState, type ReactNode } from "react";
import { Slider, SliderThumb, SliderTrack } from "react-aria-components";
import { positionAt, type Progress } from "../../../shared/now-playing";
import { send } from "../../state/commands";
import { pollWhileVisible } from "../../state/poll";

const TICK_MS = 250;
/** How long a server has to take up a seek before the thumb goes back. */
const SEEK_WAIT_MS = 2000;

function clockTime(seconds: number): string {
  const two = (value: number): string => String(value).padStart(2, "0");
  const minutes = Math.floor(seconds / 60);
  const lead = minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${two(minutes % 60)}`;
  return `${lead}:${two(seconds % 60)}`;
}

function useSecondsPlayed(progress: Progress): number {
  const [seconds, setSeconds] = useState(() => Math.floor(positionAt(progress, Date.now()) / 1000));
  useEffect(
    () =>
      pollWhileVisible(TICK_MS, async () =>
        setSeconds(Math.floor(positionAt(progress, Date.now()) / 1000)),
      ),
    [progress],
  );
  return seconds;
}

interface ProgressBarProps {
  target: string;
  progress: Progress;
  /** Null: the server does not seek. */
  seekMaxMs: number | null;
}

export function ProgressBar({ target, progress, seekMaxMs }: ProgressBarProps): ReactNode {
  const played = useSecondsPlayed(progress);
  const [sought, setSought] = useState<{ seconds: number; sentAt?: Progress } | null>(null);
  if (sought?.sentAt && sought.sentAt !== progress) setSought(null);
  useEffect(() => {
    if (!sought?.sentAt) return undefined;
    const timer = setTimeout(() => setSought(null), SEEK_WAIT_MS);
    return () => clearTimeout(timer);
  }, [sought]);

  const seconds = sought?.seconds ?? played;
  if (progress.durationMs === null) return <p className="progress">{clockTime(seconds)}</p>;
  const total = Math.max(1, Math.floor(progress.durationMs / 1000));
  const seek = (to: number): void => {
    setSought({ seconds: to, sentAt: progress });
    send({
      type: "transport/seek",
      target,
      positionMs: Math.min(to * 1000, seekMaxMs ?? 0),
    });
  };
  return (
    <div className="progress">
      <span>{clockTime(seconds)}</span>
      <Slider
        className="slider"
        aria-label="Position in the track"
        formatOptions={{ style: "unit", unit: "second", unitDisplay: "long" }}
        isDisabled={seekMaxMs === null}
        maxValue={total}
        value={seconds}
        onChange={(to) => setSought({ seconds: to })}
        onChangeEnd={seek}
      >
        <SliderTrack className="slider-track">
          <div className="slider-rail" />
          <div
            className="slider-fill"
            style={{ width: `${Math.min(100, (100 * seconds) / total)}%` }}
          />
          <SliderThumb className="slider-thumb" />
        </SliderTrack>
      </Slider>
      <span>{clockTime(total)}</span>
    </div>
  );
}
