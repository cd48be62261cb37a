import "./wizards.css";
import { useState, type ReactNode } from "react";
import type { RoomTiming } from "../../../shared/calibration";
import { useSharedState } from "../../state/mirror";
import { closeDialog } from "../../state/view";
import { Button } from "../../ui/Button";
import { Choices } from "../../ui/Choices";
import { Checklist } from "../../ui/Fields";
import { Sheet } from "../../ui/Sheet";
import { StepHeading, StepList } from "../../ui/Steps";
import { CalibrationResult } from "./CalibrationResult";
import { MicrophoneChoice, useMicrophone } from "./MicrophoneChoice";
import { Progress } from "./Progress";
import { useMeasurement } from "./useMeasurement";

const STEPS = ["Rooms", "Microphone", "Measure", "Result"] as const;
const WAYS = [
  {
    value: "still" as const,
    label: "From one spot",
    detail:
      "Where all of them can be heard. For a larger house, measure pairs that overlap, one after another.",
  },
  {
    value: "carry" as const,
    label: "Carry the microphone",
    detail:
      "To each room in turn, and back to the first. Keep the same distance from each room’s loudspeakers.",
  },
];

/** Measures delay, level and polarity. `rooms` are chosen at first. */
export function CalibrationWizard(props: { rooms?: string[] }): ReactNode {
  const choices = useSharedState(({ rooms, speakers }) =>
    [...rooms.filter(({ present }) => present), ...speakers.filter(({ added }) => added)].map(
      ({ id, name }) => ({ id, name }),
    ),
  );
  const [chosen, setChosen] = useState(props.rooms ?? []);
  const [way, setWay] = useState<"still" | "carry">("still");
  const [microphone, setMicrophone] = useMicrophone();
  const [page, setPage] = useState<"Rooms" | "Microphone">("Rooms");
  const [earlier, setEarlier] = useState<RoomTiming[] | null>(null);
  const { measurement, refusal, isBusy, start, drop } = useMeasurement();

  const rooms = choices.filter(({ id }) => chosen.includes(id));
  const step = measurement ? (measurement.phase === "done" ? "Result" : "Measure") : page;
  const frame = {
    title: "Tune with a microphone",
    header: <StepList steps={STEPS} current={step} />,
  };
  const measure = (): void => {
    setEarlier(measurement?.isApplied ? measurement.rooms : measurement && earlier);
    if (microphone !== null)
      start({
        type: "calibration/start",
        rooms: rooms.map(({ id }) => id),
        microphone,
        carry: way === "carry",
      });
  };
  const goBack = (): void => {
    drop();
    setPage("Rooms");
  };
  if (measurement?.phase === "done") {
    return (
      <CalibrationResult
        key={measurement.id}
        {...{ frame, measurement, earlier, refusal }}
        onAgain={measure}
        onBack={goBack}
      />
    );
  }
  return (
    <Sheet
      {...frame}
      size="large"
      refusal={refusal}
      onSubmit={step === "Rooms" ? () => setPage("Microphone") : measure}
      buttons={
        <>
          <Button variant="quiet" onPress={closeDialog}>
            Cancel
          </Button>
          {step === "Microphone" && <Button onPress={goBack}>Back</Button>}
          {step === "Measure" ? (
            <Button onPress={drop}>Stop</Button>
          ) : (
            <Button
              variant="primary"
              type="submit"
              isPending={isBusy}
              isDisabled={rooms.length < 2 || (step === "Microphone" && microphone === null)}
            >
              {step === "Rooms" ? "Next" : "Measure"}
            </Button>
          )}
        </>
      }
    >
      {step === "Rooms" && (
        <>
          <StepHeading>Which rooms should arrive together?</StepHeading>
          <div className="tuning-columns">
            <Checklist label="Two or more" choices={choices} value={chosen} onChange={setChosen} />
            <Choices label="How to measure" choices={WAYS} value={way} onChange={setWay} />
          </div>
        </>
      )}
      {step === "Microphone" && (
        <>
          <StepHeading>
            {way === "carry"
              ? `Put the microphone where you listen in ${rooms[0]?.name}`
              : "Put the microphone where the rooms should meet"}
          </StepHeading>
          <MicrophoneChoice value={microphone} onChange={setMicrophone} />
          <p className="soft">
            Each loudspeaker plays a few short chirps, at its room’s own volume. Music in these
            rooms is silent meanwhile. Nothing changes until you apply the result.
          </p>
        </>
      )}
      {measurement && <Progress measurement={measurement} />}
    </Sheet>
  );
}
