import "./plots.css";
import type { ReactNode } from "react";
import type { RoomTiming } from "../../../shared/calibration";
import { describeDecibels } from "../../../shared/describe-eq";

const POLARITIES = { normal: "Normal", reversed: "Backwards", unsure: "Not sure" };
/** The shortest scales, so that a hair's difference does not fill a bar. */
const LEAST = { lateMs: 5, levelDb: 12 };

export interface Heard {
  lateMs: number | null;
  levelDb: number | null;
}

export interface TimingRow extends Pick<RoomTiming, "id" | "room" | "polarity"> {
  before: Heard;
  after: Heard;
}

function Bar(props: {
  look: "soft" | "main";
  label: string;
  share: number | null;
  text: string;
}): ReactNode {
  return (
    <div className="timing-bar" data-look={props.look}>
      <span>{props.share !== null && <i style={{ width: `${100 * props.share}%` }} />}</span>
      <span aria-label={`${props.label}: ${props.text}`} role="note">
        {props.text}
      </span>
    </div>
  );
}

export function TimingChart({
  rows,
  afterLabel,
}: {
  rows: TimingRow[];
  afterLabel: string;
}): ReactNode {
  const all = rows.flatMap(({ before, after }) => [before, after]);
  const mostMs = Math.max(LEAST.lateMs, ...all.map(({ lateMs }) => lateMs ?? 0));
  const rangeDb = Math.max(LEAST.levelDb, ...all.map(({ levelDb }) => -1.3 * (levelDb ?? 0)));
  const barsOf = (row: TimingRow, key: keyof Heard): ReactNode =>
    (["before", "after"] as const).map((when) => {
      const value = row[when][key];
      const look =
        when === "before"
          ? { look: "soft" as const, label: "Before" }
          : { look: "main" as const, label: afterLabel };
      if (value === null) return <Bar key={when} {...look} share={null} text="?" />;
      return key === "lateMs" ? (
        <Bar key={when} {...look} share={value / mostMs} text={`${value.toFixed(1)} ms`} />
      ) : (
        <Bar key={when} {...look} share={1 + value / rangeDb} text={describeDecibels(value)} />
      );
    });
  return (
    <figure className="timing-chart">
      <table>
        <thead>
          <tr>
            <th>Room</th>
            <th>Late by</th>
            <th>Level</th>
            <th>Wiring</th>
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.id}>
              <th scope="row" className="truncate" title={row.room}>
                {row.room}
              </th>
              {row.before.lateMs === null && row.after.lateMs === null ? (
                <td colSpan={3} className="trouble">
                  No result
                </td>
              ) : (
                <>
                  <td>{barsOf(row, "lateMs")}</td>
                  <td>{barsOf(row, "levelDb")}</td>
                  <td>
                    <span className={row.polarity === "reversed" ? "badge trouble" : "soft"}>
                      {POLARITIES[row.polarity]}
                    </span>
                  </td>
                </>
              )}
            </tr>
          ))}
        </tbody>
      </table>
      <figcaption className="plot-legend">
        <span data-look="soft">Before</span>
        <span data-look="main">{afterLabel}</span>
      </figcaption>
    </figure>
  );
}
