import "./home.css";
import type { ReactNode } from "react";
import type { QuietHours } from "../../../shared/timers";
import { attempt } from "../../state/commands";
import { Switch } from "../../ui/Fields";
import { Select } from "../../ui/Select";
import { Setting } from "../../ui/Setting";
import { SliderField } from "../../ui/Slider";

const USUAL: QuietHours = { from: "22:00", to: "07:00", maxVolume: 30 };
const HALF_HOURS = Array.from(
  { length: 48 },
  (_, index) => `${String(index >> 1).padStart(2, "0")}:${index % 2 ? "30" : "00"}`,
);

/** Of a room or a speaker. */
export function QuietHoursSetting({
  id,
  hours,
}: {
  id: string;
  hours: QuietHours | null;
}): ReactNode {
  const set = (next: QuietHours | null): Promise<boolean> =>
    attempt({ type: "quiet-hours/set", target: id, hours: next });
  const timeChoice = (now: QuietHours, end: "from" | "to", word: string): ReactNode => (
    <Select
      label={`Quiet ${word.toLowerCase()}`}
      // The command line can set any minute.
      choices={[...new Set([...HALF_HOURS, now[end]])].sort().map((time) => ({
        id: time,
        name: `${word} ${time}`,
        isDisabled: time === now[end === "from" ? "to" : "from"],
      }))}
      value={now[end]}
      onChange={(time) => void set({ ...now, [end]: time })}
    />
  );
  return (
    <div className="quiet-hours">
      <Setting
        title="Quiet hours"
        hint="A lower maximum for the night. What is playing when they end stays quiet."
      >
        <Switch isSelected={hours !== null} onChange={(isOn) => void set(isOn ? USUAL : null)}>
          Use quiet hours
        </Switch>
      </Setting>
      {hours && (
        <>
          <div className="home-fields">
            {timeChoice(hours, "from", "From")}
            {timeChoice(hours, "to", "Until")}
          </div>
          <SliderField
            label="Quiet maximum"
            value={hours.maxVolume}
            onChange={(maxVolume) => set({ ...hours, maxVolume })}
          />
        </>
      )}
    </div>
  );
}
