import { Mic } from "lucide-react";
import type { ReactNode } from "react";
import { useHasMixer } from "../../state/selectors";
import { openDialog } from "../../state/view";
import { Button } from "../../ui/Button";
import { NumberField } from "../../ui/NumberField";
import { Setting } from "../../ui/Setting";
import { CalibrationWizard } from "./CalibrationWizard";

/** The fine part of a room's or a speaker's delay, and the way to have both measured. */
export function DelayTrim({ id, delayTrimUs }: { id: string; delayTrimUs: number }): ReactNode {
  const hasMixer = useHasMixer();
  return (
    <Setting title="Trim" hint="Added to the delay. In 100 µs, sound travels 3 cm.">
      <NumberField
        label="Trim"
        unit="µs"
        value={delayTrimUs}
        toCommand={(us) => ({ type: "room/delay-trim", room: id, delayTrimUs: us })}
      />
      {hasMixer && (
        <Button onPress={() => openDialog(<CalibrationWizard rooms={[id]} />)}>
          <Mic />
          Measure both…
        </Button>
      )}
    </Setting>
  );
}
