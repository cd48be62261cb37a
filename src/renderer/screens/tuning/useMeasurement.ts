import { useEffect, useState } from "react";
import { isRunning, type MeasurementState } from "../../../shared/calibration";
import type { CommandOf } from "../../../shared/commands";
import { send } from "../../state/commands";
import { currentState, useAppState } from "../../state/mirror";
import { useAction } from "../../ui/requests";

interface OwnMeasurement {
  /** Null until one has been started here. */
  measurement: MeasurementState | null;
  refusal: string | null;
  isBusy: boolean;
  start: (command: CommandOf<"calibration/start" | "calibration/correct">) => void;
  /** Cancels it if it runs. */
  drop: () => void;
}

/** A wizard's own measurement, which does not outlive it. */
export function useMeasurement(): OwnMeasurement {
  const [id, setId] = useState<number | null>(null);
  const { run, isBusy, refusal } = useAction();
  const measurement = useAppState((state) =>
    state.measurement?.id === id ? state.measurement : null,
  );
  useEffect(() => {
    const cancel = (): void => {
      const { measurement: now } = currentState();
      if (now?.id === id && isRunning(now)) send({ type: "calibration/cancel" });
    };
    window.addEventListener("pagehide", cancel);
    return () => {
      window.removeEventListener("pagehide", cancel);
      cancel();
    };
  }, [id]);
  const hasEndedBadly = measurement?.phase === "failed" || measurement?.phase === "cancelled";
  return {
    measurement: hasEndedBadly ? null : measurement,
    refusal: refusal ?? (hasEndedBadly ? measurement.message : null),
    isBusy,
    start: (command) => run(command, setId),
    drop: () => setId(null),
  };
}
