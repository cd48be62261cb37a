import { useRef, useState, type KeyboardEvent, type PointerEvent, type ReactNode } from "react";
import { gainDbAt, logSpaced } from "../../../shared/biquad";
import { describeFilter } from "../../../shared/describe-eq";
import { hasGain, MAX_GAIN_DB, type Eq, type Filter, type Side } from "../../../shared/eq";
import { biquadsOf, USUAL_RATE } from "../../../shared/eq-response";
import type { Held } from "../../ui/useHeld";
import { FrequencyPlot, type Curve } from "./FrequencyPlot";
import { clamp, dbAt, hzAt, xOf, yOf, type Scale } from "./plot-scale";

const RANGES_DB = [15, 22.5, 30];
const BAND = { fromHz: 20, toHz: 20_000 };
const GRID_HZ = [...logSpaced(BAND.fromHz, BAND.toHz, 48), BAND.toHz];
/** In semitones and in dB. */
const KEYS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 0.5],
  ArrowDown: [0, -0.5],
};

function pointsOf(eq: Eq, side: Side): Curve["points"] {
  const biquads = biquadsOf(eq, side);
  // With their own frequencies, narrow filters reach their full height.
  const all = [...GRID_HZ, ...eq.filters.map(({ hz }) => clamp(hz, BAND.fromHz, BAND.toHz))];
  return all.toSorted((a, b) => a - b).map((hz) => ({ hz, db: gainDbAt(biquads, hz, USUAL_RATE) }));
}

function curvesOf(eq: Eq): Curve[] {
  const left: Curve = {
    name: "Left",
    look: eq.enabled ? "filled" : "soft",
    points: pointsOf(eq, "left"),
  };
  const differs = eq.filters.some(({ side, enabled }) => side && enabled);
  return differs
    ? [left, { name: "Right", look: "dashed", points: pointsOf(eq, "right") }]
    : [left];
}

function moved(filter: Filter, hz: number, db: number): Filter {
  const gainDb = hasGain(filter.type)
    ? Math.round(10 * clamp(db, -MAX_GAIN_DB, MAX_GAIN_DB)) / 10
    : 0;
  return { ...filter, hz: Number(clamp(hz, BAND.fromHz, BAND.toHz).toPrecision(3)), gainDb };
}

/** The whole curve, with a handle for each filter. */
export function EqCurve({ eq, filters }: { eq: Eq; filters: Held<Filter[]> }): ReactNode {
  const area = useRef<HTMLDivElement>(null);
  // The scale must not change under the pointer.
  const [heldScale, setHeldScale] = useState<Scale | null>(null);
  const curves = curvesOf({ ...eq, filters: filters.value });
  const largestDb = Math.max(
    0,
    ...filters.value.map(({ gainDb }) => Math.abs(gainDb)),
    ...curves.flatMap(({ points }) => points.map(({ db }) => db)),
  );
  const scale = heldScale ?? {
    ...BAND,
    rangeDb: RANGES_DB.find((db) => db > largestDb + 1) ?? MAX_GAIN_DB,
  };

  const handleOf = (filter: Filter, index: number): ReactNode => {
    const move = (hz: number, db: number): void =>
      filters.change(filters.value.with(index, moved(filter, hz, db)));
    const drag = ({ currentTarget, pointerId, clientX, clientY }: PointerEvent): void => {
      const box = area.current?.getBoundingClientRect();
      if (!box || !currentTarget.hasPointerCapture(pointerId)) return;
      const y = clamp((100 * (clientY - box.top)) / box.height, 0, 100);
      move(hzAt(scale, (100 * (clientX - box.left)) / box.width), dbAt(scale, y));
    };
    const step = (event: KeyboardEvent): void => {
      const [semitones, db] = KEYS[event.key] ?? [];
      if (semitones === undefined || db === undefined) return;
      event.preventDefault();
      move(filter.hz * 2 ** (semitones / 12), filter.gainDb + db);
    };
    return (
      <button
        key={index}
        type="button"
        className="plot-handle"
        aria-label={`Filter ${index + 1}: ${describeFilter(filter)}. Arrow keys move it`}
        title={describeFilter(filter)}
        data-off={!filter.enabled || !eq.enabled || undefined}
        style={{
          left: `${clamp(xOf(scale, filter.hz), 0, 100)}%`,
          top: `${yOf(scale, hasGain(filter.type) ? filter.gainDb : 0)}%`,
        }}
        onPointerDown={({ currentTarget, pointerId }) => {
          currentTarget.setPointerCapture(pointerId);
          setHeldScale(scale);
          filters.grab();
        }}
        onPointerMove={drag}
        onLostPointerCapture={() => setHeldScale(null)}
        onKeyDown={step}
      >
        {index + 1}
      </button>
    );
  };
  return (
    <FrequencyPlot label="The curve of the EQ" scale={scale} curves={curves} ref={area}>
      {filters.value.map(handleOf)}
    </FrequencyPlot>
  );
}
