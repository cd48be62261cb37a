import "./volume-control.css";
import { Lock, Mic, MicOff, Volume, Volume1, Volume2, VolumeX } from "lucide-react";
import type { ReactNode } from "react";
import { ToggleButton } from "react-aria-components";
import type { MeterSource } from "../state/meters";
import { Meter } from "./Meter";
import { Slider } from "./Slider";
import { useHeld } from "./useHeld";

interface VolumeControlProps {
  /** Whose volume it is, for the labels. */
  name: string;
  /** Null: it cannot be set. */
  volume: number | null;
  muted: boolean;
  /** The end of the scale. Above 100, sound is amplified. */
  max?: number;
  limit?: number;
  meter?: MeterSource;
  isInput?: boolean;
  /** Drawn in grey, but still working: the volume is kept for later. */
  isIdle?: boolean;
  onVolume: (volume: number) => Promise<unknown>;
  onMute: (muted: boolean) => void;
}

/** A mute button, a slider with its meter, and its number. */
export function VolumeControl(props: VolumeControlProps): ReactNode {
  const { name, muted, max = 100, limit, isInput, isIdle, onVolume, onMute } = props;
  const held = useHeld(props.volume ?? 100, onVolume);
  const volume = held.value;
  const meter = props.meter && <Meter {...props.meter} />;
  const Speaker = muted ? VolumeX : volume === 0 ? Volume : volume < 50 ? Volume1 : Volume2;
  const Icon = !isInput ? Speaker : muted ? MicOff : Mic;
  return (
    <div
      className="volume-control"
      data-silent={muted || isIdle || undefined}
      data-amplified={volume > 100 || undefined}
    >
      <ToggleButton
        className="icon-button"
        aria-label={`Mute ${name}`}
        isSelected={muted}
        onChange={onMute}
      >
        <span title={muted ? "Unmute" : "Mute"}>
          <Icon />
        </span>
      </ToggleButton>
      {props.volume === null ? (
        <div className="fixed-volume">
          <Lock />
          <span className="truncate">Fixed volume</span>
          {meter}
        </div>
      ) : (
        <>
          <Slider
            label={`${name} volume`}
            held={held}
            max={max}
            limit={limit}
            mark={max > 100 ? 100 : undefined}
          >
            {meter}
          </Slider>
          <span className="slider-number" aria-hidden>
            {volume}
          </span>
        </>
      )}
    </div>
  );
}
