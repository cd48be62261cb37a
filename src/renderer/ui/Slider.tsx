import "./slider.css";
import { useRef, type ReactNode } from "react";
import * as Aria from "react-aria-components";
import { useHeld, type Held } from "./useHeld";
import { useWheelSteps } from "./useWheelSteps";

const WHEEL_STEP = 2;

interface Scale {
  min?: number;
  max?: number;
  /** The thumb stops here, and the track beyond is drawn as out of reach. */
  limit?: number;
  /** A value worth finding again, such as the centre. */
  mark?: number;
}

interface SliderProps extends Scale {
  label: string;
  held: Held;
  /** Drawn along the track. */
  children?: ReactNode;
}

export function Slider(props: SliderProps): ReactNode {
  const { label, held, min = 0, max = 100, limit = max, mark } = props;
  const change = (next: number): void => held.change(Math.max(min, Math.min(limit, next)));
  const element = useRef<HTMLDivElement>(null);
  useWheelSteps(element, (direction) => change(held.value + direction * WHEEL_STEP));

  const percent = (value: number): number => (100 * (Math.min(value, max) - min)) / (max - min);
  const span = (from: number, to: number): { left: string; right: string } => ({
    left: `${percent(Math.min(from, to))}%`,
    right: `${100 - percent(Math.max(from, to))}%`,
  });
  return (
    <Aria.Slider
      ref={element}
      className="slider"
      aria-label={label}
      minValue={min}
      maxValue={max}
      value={held.value}
      onChange={change}
      onPointerDownCapture={held.grab}
    >
      <Aria.SliderTrack className="slider-track">
        <div className="slider-rail" style={span(min, limit)} />
        {limit < max && (
          <div className="slider-beyond" style={span(limit, max)} title={`At most ${limit}`} />
        )}
        {mark !== undefined && <div className="slider-mark" style={span(mark, mark)} />}
        <div className="slider-fill" style={span(0, held.value)} />
        {props.children}
        <Aria.SliderThumb className="slider-thumb" />
      </Aria.SliderTrack>
    </Aria.Slider>
  );
}

interface SliderFieldProps extends Scale {
  label: string;
  /** Whose it is, where the label alone does not say. */
  of?: string;
  value: number;
  describe?: (value: number) => string;
  onChange: (value: number) => Promise<unknown>;
}

/** A slider between its label and its number. */
export function SliderField(props: SliderFieldProps): ReactNode {
  const { label, of, value, describe = String, onChange, ...scale } = props;
  const held = useHeld(value, onChange);
  return (
    <div className="slider-field">
      <span className="truncate" aria-hidden>
        {label}
      </span>
      <Slider {...scale} label={of === undefined ? label : `${label} of ${of}`} held={held} />
      <span className="slider-number" aria-hidden>
        {describe(held.value)}
      </span>
    </div>
  );
}
