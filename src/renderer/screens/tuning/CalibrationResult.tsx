import { useState, type ReactNode } from "react";
import type { MeasurementState, RoomTiming } from "../../../shared/calibration";
import { closeDialog } from "../../state/view";
import { Button } from "../../ui/Button";
import { Switch } from "../../ui/Fields";
import { Remarks } from "../../ui/Remarks";
import { useAction } from "../../ui/requests";
import { Sheet } from "../../ui/Sheet";
import { StepHeading } from "../../ui/Steps";
import { TimingChart, type TimingRow } from "./TimingChart";

/** Rooms closer than this are heard as one. */
const TOGETHER_MS = 0.25;

interface ResultProps {
  frame: { title: string; header: ReactNode };
  measurement: MeasurementState;
  /** The measurement that was applied, if this one checks it. */
  earlier: RoomTiming[] | null;
  refusal: string | null;
  onAgain: () => void;
  onBack: () => void;
}

function predicted(room: RoomTiming, withLevels: boolean): TimingRow {
  const { after, levelDb } = room;
  return {
    ...room,
    before: room,
    after: { lateMs: after && 0, levelDb: withLevels && after ? after.levelDb : levelDb },
  };
}

/** Each measurement has its own zero. The quietest room is never turned, so that joins the two. */
function measured(earlier: RoomTiming[], rooms: RoomTiming[]): TimingRow[] {
  const pairs = rooms.map((room) => ({
    room,
    before: earlier.find(({ id }) => id === room.id) ?? room,
  }));
  const shiftDb = Math.min(
    0,
    ...pairs.map(({ room, before }) => (before.levelDb ?? 0) - (room.levelDb ?? 0)),
  );
  return pairs.map(({ room, before }) => ({
    ...room,
    before,
    after: { ...room, levelDb: room.levelDb === null ? null : room.levelDb + shiftDb },
  }));
}

export function CalibrationResult({
  frame,
  measurement,
  earlier,
  ...props
}: ResultProps): ReactNode {
  const { isApplied, canUndo } = measurement;
  const rooms = measurement.rooms ?? [];
  const [withLevels, setWithLevels] = useState(false);
  const [notes, setNotes] = useState<string[]>([]);
  const { run, isBusy, refusal } = useAction();
  const latenesses = rooms.flatMap(({ lateMs }) => lateMs ?? []);
  const apartMs = Math.max(0, ...latenesses);
  const canApply = latenesses.length > 1;
  const isConfirmed = earlier !== null && canApply && apartMs <= TOGETHER_MS;
  const isSet = isApplied || isConfirmed;
  const rows = isConfirmed
    ? measured(earlier, rooms)
    : rooms.map((room) => predicted(room, withLevels));

  let heading = `The rooms are up to ${apartMs.toFixed(1)} ms apart`;
  if (!canApply) heading = "It takes two rooms with a result";
  else if (isConfirmed)
    heading = `The rooms now arrive together, within ${Math.max(0.01, apartMs).toFixed(2)} ms`;
  else if (isApplied) heading = "The delays are set";
  const undo = (): void =>
    run({ type: "calibration/undo" }, () => (isConfirmed ? props.onBack() : setNotes([])));
  const apply = (): void =>
    run({ type: "calibration/apply", levels: withLevels }, (answer) => setNotes(answer.notes));
  return (
    <Sheet
      {...frame}
      size="large"
      refusal={refusal ?? props.refusal}
      onSubmit={isSet ? closeDialog : apply}
      buttons={
        <>
          <Button
            variant="quiet"
            isDisabled={isSet && !canUndo}
            onPress={isSet ? undo : closeDialog}
          >
            {isSet ? "Undo" : "Cancel"}
          </Button>
          <Button onPress={props.onBack}>Other rooms</Button>
          <Button onPress={props.onAgain}>{isApplied ? "Check it" : "Measure again"}</Button>
          <Button variant="primary" type="submit" isDisabled={!canApply} isPending={isBusy}>
            {isSet ? "Done" : "Apply"}
          </Button>
        </>
      }
    >
      <StepHeading key={heading}>{heading}</StepHeading>
      <TimingChart rows={rows} afterLabel={isConfirmed ? "After, measured" : "After, predicted"} />
      {canApply && !isConfirmed && (
        <div>
          <Switch isSelected={withLevels} isDisabled={isApplied} onChange={setWithLevels}>
            Match the levels too
          </Switch>
          <p className="field-hint">
            The louder rooms are turned down, which sets the ratios of their groups.
          </p>
        </div>
      )}
      <Remarks isWarning of={rooms.flatMap((room) => room.problem ?? room.notes)} />
      <Remarks of={notes} />
    </Sheet>
  );
}
