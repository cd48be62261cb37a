import "./wizards.css";
import { useState, type ReactNode } from "react";
import type { RoomCorrection } from "../../../shared/calibration";
import { count } from "../../../shared/words";
import { Button } from "../../ui/Button";
import { FileButton, type TextFile } from "../../ui/FileButton";
import { Select } from "../../ui/Select";
import { Setting } from "../../ui/Setting";
import { Sheet } from "../../ui/Sheet";
import { StepHeading, StepList } from "../../ui/Steps";
import { FrequencyPlot } from "./FrequencyPlot";
import { MicrophoneChoice, useMicrophone } from "./MicrophoneChoice";
import { Progress } from "./Progress";
import { useMeasurement } from "./useMeasurement";

const STEPS = ["Microphone", "Measure", "Result"];
const SPOTS = ["1", "2", "3"].map((id) => ({ id, name: count(Number(id), "spot") }));
const SCALE = { fromHz: 20, toHz: 2000, rangeDb: 22.5 };

interface WizardProps {
  id: string;
  name: string;
  /** Goes back to the EQ, with the filters if they are wanted. */
  onEnd: (correction: RoomCorrection | null) => void;
}

/** Fits filters to a room's or a speaker's bass. */
export function CorrectionWizard({ id, name, onEnd }: WizardProps): ReactNode {
  const [microphone, setMicrophone] = useMicrophone();
  const [spots, setSpots] = useState("3");
  const [file, setFile] = useState<TextFile | null>(null);
  const [fileRefusal, setFileRefusal] = useState<string | null>(null);
  const { measurement, refusal, isBusy, start, drop } = useMeasurement();
  const correction = measurement?.correction ?? null;

  const measure = (): void => {
    setFileRefusal(null);
    if (microphone !== null)
      start({
        type: "calibration/correct",
        room: id,
        microphone,
        spots: Number(spots),
        microphoneFile: file?.text,
      });
  };
  return (
    <Sheet
      title={`Correct ${name}`}
      header={
        <StepList
          steps={STEPS}
          current={correction ? "Result" : measurement ? "Measure" : "Microphone"}
        />
      }
      size="large"
      refusal={fileRefusal ?? refusal}
      onSubmit={correction ? () => onEnd(correction) : measure}
      buttons={
        <>
          <Button variant="quiet" onPress={() => onEnd(null)}>
            Cancel
          </Button>
          {measurement && <Button onPress={drop}>{correction ? "Back" : "Stop"}</Button>}
          {(correction || !measurement) && (
            <Button
              variant="primary"
              type="submit"
              isPending={isBusy}
              isDisabled={microphone === null || correction?.filters.length === 0}
            >
              {correction ? "Apply" : "Measure"}
            </Button>
          )}
        </>
      }
    >
      {correction && <Result {...correction} />}
      {measurement && !correction && <Progress measurement={measurement} />}
      {!measurement && (
        <>
          <StepHeading>Put the microphone where your head would be</StepHeading>
          <MicrophoneChoice value={microphone} onChange={setMicrophone} />
          <Setting
            title="Spots"
            hint="Bass differs from one seat to the next. More spots, about half a metre apart, suit more of the room."
          >
            <Select label="Spots" choices={SPOTS} value={spots} onChange={setSpots} />
          </Setting>
          <Setting
            title="Calibration file"
            hint={
              file?.name ?? "The text file that came with a measuring microphone, if it has one."
            }
          >
            {file ? (
              <Button onPress={() => setFile(null)}>Remove</Button>
            ) : (
              <FileButton onOpen={setFile} onRefusal={setFileRefusal}>
                Choose…
              </FileButton>
            )}
          </Setting>
        </>
      )}
    </Sheet>
  );
}

function Result({ hz, measuredDb, predictedDb, filters, deviationDb }: RoomCorrection): ReactNode {
  const pointsOf = (db: number[]): { hz: number; db: number }[] =>
    hz.map((one, at) => ({ hz: one, db: db[at] ?? 0 }));
  return (
    <>
      <StepHeading>
        {filters.length > 0
          ? `With ${count(filters.length, "filter")}, the bass deviates by ${deviationDb.predicted} dB instead of ${deviationDb.measured}`
          : "The bass is even, and needs no filter"}
      </StepHeading>
      <FrequencyPlot
        label="The room’s response"
        scale={SCALE}
        curves={[
          { name: "Measured", look: "soft", points: pointsOf(measuredDb) },
          { name: "Predicted", look: "main", points: pointsOf(predictedDb) },
        ]}
      />
      <p className="soft">
        Peaks are cut, and dips are mostly left, since no boost fills them. These filters take the
        place of the room’s own. Bass and treble stay as they are.
      </p>
    </>
  );
}
