import "./plots.css";
import type { ReactNode, Ref } from "react";
import { clamp, xOf, yOf, type Scale } from "./plot-scale";

const LINES_HZ = [30, 50, 100, 200, 500, 1000, 2000, 5000, 10_000];

export interface Curve {
  name: string;
  look: "main" | "filled" | "dashed" | "soft";
  points: { hz: number; db: number }[];
}

interface PlotProps {
  label: string;
  scale: Scale;
  curves: Curve[];
  ref?: Ref<HTMLDivElement>;
  /** Placed over it, in per cent. */
  children?: ReactNode;
}

function pathOf(scale: Scale, { points }: Curve): string {
  const steps = points.map(
    ({ hz, db }) => `${xOf(scale, hz).toFixed(2)} ${clamp(yOf(scale, db), -5, 105).toFixed(2)}`,
  );
  return `M${steps.join("L")}`;
}

export function FrequencyPlot({ label, scale, curves, ref, children }: PlotProps): ReactNode {
  const linesHz = LINES_HZ.filter((hz) => hz > scale.fromHz && hz < scale.toHz);
  const linesDb = [-2, -1, 0, 1, 2].map((step) => (step * scale.rangeDb) / 2.5);
  return (
    <figure className="frequency-plot" aria-label={label}>
      <div className="plot-area" ref={ref}>
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden>
          {linesHz.map((hz) => (
            <line key={hz} x1={xOf(scale, hz)} x2={xOf(scale, hz)} y2={100} />
          ))}
          {linesDb.map((db) => (
            <line
              key={db}
              x2={100}
              y1={yOf(scale, db)}
              y2={yOf(scale, db)}
              data-zero={db === 0 || undefined}
            />
          ))}
          {curves.map((curve) => (
            <g key={curve.name} data-look={curve.look}>
              {curve.look === "filled" && (
                <path className="plot-fill" d={`${pathOf(scale, curve)}V50H0Z`} />
              )}
              <path d={pathOf(scale, curve)} />
            </g>
          ))}
        </svg>
        {linesHz.map((hz) => (
          <span key={hz} className="plot-hz" style={{ left: `${xOf(scale, hz)}%` }} aria-hidden>
            {hz < 1000 ? hz : `${hz / 1000}k`}
            {hz === linesHz.at(-1) && (hz < 1000 ? " Hz" : "Hz")}
          </span>
        ))}
        {linesDb.map((db) => (
          <span key={db} className="plot-db" style={{ top: `${yOf(scale, db)}%` }} aria-hidden>
            {db === 0 ? "0 dB" : `${db > 0 ? "+" : "−"}${Math.abs(db)}`}
          </span>
        ))}
        {children}
      </div>
      {curves.length > 1 && (
        <figcaption className="plot-legend">
          {curves.map(({ name, look }) => (
            <span key={name} data-look={look}>
              {name}
            </span>
          ))}
        </figcaption>
      )}
    </figure>
  );
}
