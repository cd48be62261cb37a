import "../room-settings/room-settings.css";
import type { ReactNode } from "react";
import type { SpeakerState } from "../../../shared/speakers";
import { attempt } from "../../state/commands";
import { useSpeaker } from "../../state/selectors";
import { closeDialog } from "../../state/view";
import { Button } from "../../ui/Button";
import { NumberField } from "../../ui/NumberField";
import { Setting } from "../../ui/Setting";
import { Sheet } from "../../ui/Sheet";
import { SliderField } from "../../ui/Slider";
import { QuietHoursSetting } from "../home/QuietHoursSetting";
import { DelayTrim } from "../tuning/DelayTrim";

function describeTrust({ encrypted, paired }: SpeakerState): string {
  if (encrypted === null) return "Not known yet";
  if (!encrypted) return "Not encrypted";
  return paired ? "Encrypted, and paired" : "Encrypted, and not paired";
}

/** Every change applies at once. */
export function SpeakerSettings({ id }: { id: string }): ReactNode {
  const speaker = useSpeaker(id);
  if (speaker === undefined) return null;
  const facts = {
    Model: speaker.model ?? "Not known",
    Address: speaker.url ?? "It dials this computer",
    Connection: describeTrust(speaker),
    "Needs its sound": `${speaker.bufferMs} ms ahead`,
  };
  return (
    <Sheet title={speaker.name} buttons={<Button onPress={closeDialog}>Done</Button>}>
      <div className="room-settings settings-page">
        <div>
          <Setting
            title="Maximum"
            hint="While this computer plays on it, nothing makes it louder."
          />
          <SliderField
            label="Maximum volume"
            value={speaker.maxVolume}
            onChange={(volume) => attempt({ type: "room/max-volume", room: id, volume })}
          />
        </div>
        <QuietHoursSetting id={id} hours={speaker.quietHours} />
        <Setting
          title="This speaker sounds late"
          hint="Say by how much, and it gets its sound that much earlier."
        >
          <NumberField
            label="Sounds late by"
            unit="ms"
            value={speaker.delayMs}
            toCommand={(delayMs) => ({ type: "room/delay", room: id, delayMs })}
          />
        </Setting>
        <DelayTrim id={id} delayTrimUs={speaker.delayTrimUs} />
        <dl className="card facts">
          {Object.entries(facts).map(([term, value]) => (
            <div key={term}>
              <dt>{term}</dt>
              <dd>{value}</dd>
            </div>
          ))}
        </dl>
      </div>
    </Sheet>
  );
}
