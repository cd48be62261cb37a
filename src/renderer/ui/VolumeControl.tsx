import "./volume-control.css";
import { Volume, Volume1, Volume2, VolumeX } from "lucide-react";
import { useRef, useState, type ReactNode } from "react";
import { Slider, SliderThumb, SliderTrack, ToggleButton } from "react-aria-components";
import { HeldValue } from "./held-value";
import { useWheelSteps } from "./useWheelSteps";

const WHEEL_STEP = 2;

interface VolumeControlProps {
  /** Whose volume it is, for the labels. */
  name: string;
  volume: number;
  muted: boolean;
  /** Drawn in grey, but still working: the volume is kept for later. */
  isIdle?: boolean;
  onVolume: (volume: number) => Promise<unknown>;
  onMute: (muted: boolean) => void;
}

function grabUntilPointerUp(held: HeldValue): void {
  const listening = new AbortController();
  const release = (): void => {
    listening.abort();
    held.release();
  };
  held.grab();
  for (const type of ["pointerup", "pointercancel"]) {
    window.addEventListener(type, release, { capture: true, signal: listening.signal });
  }
}

/** A mute button, a slider from 0 to 100, and its number. */
export function VolumeControl(props: VolumeControlProps): ReactNode {
  const { name, muted, isIdle, onVolume, onMute } = props;
  const [heldVolume, setHeldVolume] = useState<number | null>(null);
  const [held] = useState(() => new HeldValue(setHeldVolume));
  const volume = heldVolume ?? props.volume;
  const change = (next: number): void => void held.set(next, onVolume);

  const slider = useRef<HTMLDivElement>(null);
  useWheelSteps(slider, (direction) => {
    change(Math.max(0, Math.min(100, volume + direction * WHEEL_STEP)));
  });

  const Icon = muted ? VolumeX : volume === 0 ? Volume : volume < 50 ? Volume1 : Volume2;
  return (
    <div className="volume-control" data-silent={muted || isIdle || undefined}>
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
      <Slider
        ref={slider}
        className="slider"
        aria-label={`${name} volume`}
        value={volume}
        onChange={change}
        onPointerDownCapture={() => grabUntilPointerUp(held)}
      >
        <SliderTrack className="slider-track">
          <div className="slider-fill" style={{ width: `${volume}%` }} />
          <SliderThumb className="slider-thumb" />
        </SliderTrack>
      </Slider>
      <span className="volume-number" aria-hidden>
        {volume}
      </span>
    </div>
  );
}
