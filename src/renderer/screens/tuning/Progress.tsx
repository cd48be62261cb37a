import { Footprints, Mic } from "lucide-react";
import type { ReactNode } from "react";
import { ProgressBar } from "react-aria-components";
import type { MeasurementState } from "../../../shared/calibration";
import { send } from "../../state/commands";
import { Button } from "../../ui/Button";

export function Progress({
  measurement: { phase, message, progress },
}: {
  measurement: MeasurementState;
}): ReactNode {
  const isWaiting = phase === "waiting";
  return (
    <div className="measuring">
      <span className="measuring-icon">{isWaiting ? <Footprints /> : <Mic />}</span>
      <output>{message}</output>
      <ProgressBar className="measuring-bar" aria-label="Progress" value={100 * progress}>
        <div style={{ width: `${100 * progress}%` }} />
      </ProgressBar>
      {isWaiting ? (
        <Button variant="primary" onPress={() => send({ type: "calibration/continue" })}>
          It is there
        </Button>
      ) : (
        <p className="soft">Keep quiet, and leave the microphone and the volumes as they are.</p>
      )}
    </div>
  );
}
