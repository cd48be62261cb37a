import type { ReactNode } from "react";
import { DEFAULT_CORRECTION, type CorrectionPolicy } from "../../../shared/correction";
import { send } from "../../state/commands";
import { useAppState } from "../../state/mirror";
import { Button } from "../../ui/Button";
import { NumberField } from "../../ui/NumberField";
import { Setting } from "../../ui/Setting";

const FIELDS: { key: keyof CorrectionPolicy; title: string; unit: string; hint: string }[] = [
  {
    key: "deadBandUs",
    title: "Leave errors alone below",
    unit: "µs",
    hint: "This close to its time, and with no drift, the sound passes untouched.",
  },
  {
    key: "maxSpeedChangePpm",
    title: "Change speed by at most",
    unit: "ppm",
    hint: "A room catches up by playing a little faster or slower. 1000 ppm is a tenth of a percent.",
  },
  {
    key: "convergeMs",
    title: "Catch up over",
    unit: "ms",
    hint: "Longer is smoother. Shorter follows a wandering clock more closely.",
  },
  {
    key: "skipMs",
    title: "Skip when off by more than",
    unit: "ms",
    hint: "The room fades across to the right place instead of catching up.",
  },
  {
    key: "restartMs",
    title: "Start afresh when off by more than",
    unit: "ms",
    hint: "The room also forgets what it had learnt about its clock.",
  },
  {
    key: "graceMs",
    title: "After a start, wait",
    unit: "ms",
    hint: "Lets the clocks settle before anything is corrected.",
  },
];

export function CorrectionSettings(): ReactNode {
  const policy = useAppState((state) => state.correction);
  const isDefault = FIELDS.every(({ key }) => policy[key] === DEFAULT_CORRECTION[key]);
  return (
    <div className="card">
      <Setting
        title="Keeping rooms in time"
        hint="No two sound cards run at quite the same speed. This is how every room makes up for it. The defaults suit nearly all hardware."
      >
        <Button isDisabled={isDefault} onPress={() => send({ type: "correction/reset" })}>
          Reset to defaults
        </Button>
      </Setting>
      {FIELDS.map(({ key, title, unit, hint }) => (
        <Setting
          key={key}
          title={title}
          hint={
            policy[key] === DEFAULT_CORRECTION[key]
              ? hint
              : `${hint} The default is ${DEFAULT_CORRECTION[key]} ${unit}.`
          }
        >
          <NumberField
            label={title}
            unit={unit}
            value={policy[key]}
            toCommand={(value) => ({ type: "correction/set", changes: { [key]: value } })}
          />
        </Setting>
      ))}
    </div>
  );
}
