import { useState, type ReactNode } from "react";
import { useSharedState } from "../../state/mirror";
import { Meter } from "../../ui/Meter";
import { Select } from "../../ui/Select";

const MONITOR = ".monitor";

/** The default input, until another is chosen. */
export function useMicrophone(): [string | null, (id: string) => void] {
  const usual = useSharedState(
    ({ mixer }) => (mixer.inputs.find(({ isDefault }) => isDefault) ?? mixer.inputs[0])?.id ?? null,
  );
  const [chosen, setChosen] = useState<string | null>(null);
  return [chosen ?? usual, setChosen];
}

/** Its meter keeps the microphone open for as long as it is shown. */
export function MicrophoneChoice({
  value,
  onChange,
}: {
  value: string | null;
  onChange: (id: string) => void;
}): ReactNode {
  const choices = useSharedState(({ mixer }) => [
    ...mixer.inputs.map(({ id, name }) => ({ id, name })),
    ...mixer.outputs.map(({ id, name }) => ({ id: id + MONITOR, name: `Monitor of ${name}` })),
  ]);
  return (
    <div className="field microphone-choice">
      <Select
        label="Microphone"
        placeholder="Plug in a microphone"
        choices={choices}
        value={value}
        onChange={onChange}
      />
      <div className="microphone-level">
        {value !== null &&
          (value.endsWith(MONITOR) ? (
            <Meter kind="outputs" id={value.slice(0, -MONITOR.length)} />
          ) : (
            <Meter kind="inputs" id={value} />
          ))}
      </div>
      <p className="field-hint">
        Speak, and the bar should move. Switch off its noise suppression and gain control, if it has
        any. No recording is kept.
      </p>
    </div>
  );
}
