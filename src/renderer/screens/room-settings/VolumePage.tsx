import { Info, TriangleAlert } from "lucide-react";
import { useState, type ReactNode } from "react";
import type { VolumeControl } from "../../../shared/room-settings";
import type { RoomState } from "../../../shared/state";
import { attempt, request, send } from "../../state/commands";
import { currentState } from "../../state/mirror";
import { useHasMixer } from "../../state/selectors";
import { showToast } from "../../state/toasts";
import { Banner } from "../../ui/Banner";
import { Button } from "../../ui/Button";
import { Choices } from "../../ui/Choices";
import { Switch } from "../../ui/Fields";
import { Setting } from "../../ui/Setting";
import { SliderField } from "../../ui/Slider";
import { QuietHoursSetting } from "../home/QuietHoursSetting";

const CONTROLS: { value: VolumeControl; label: string; detail: string }[] = [
  {
    value: "device",
    label: "Device",
    detail: "The output’s own volume, which apps and the volume keys obey too.",
  },
  { value: "app", label: "App", detail: "Roomtone sets the level, and leaves the device alone." },
  { value: "fixed", label: "Fixed", detail: "Full scale, for an amplifier with its own knob." },
];

export function VolumePage({ room }: { room: RoomState }): ReactNode {
  const { id, settings } = room;
  const hasMixer = useHasMixer();
  // It starts at the device's present volume, so that switching it on changes nothing that is heard.
  const switchCeiling = (isOn: boolean): void => {
    const device = currentState().mixer.outputs.find((output) => output.id === room.sink);
    const volume = isOn ? Math.min(100, device?.volume ?? 100) : null;
    send({ type: "room/device-ceiling", room: id, volume });
  };
  return (
    <>
      <ControlChoice room={room} />
      <div>
        <Setting title="Maximum" hint="Nothing makes this room louder: no server, and no group." />
        <SliderField
          label="Maximum volume"
          value={settings.maxVolume}
          onChange={(volume) => attempt({ type: "room/max-volume", room: id, volume })}
        />
      </div>
      <QuietHoursSetting id={id} hours={room.quietHours} />
      {hasMixer && (
        <div>
          <Setting
            title="Ceiling for the device"
            hint="Whenever the output appears, its own volume is lowered to this."
          >
            <Switch isSelected={settings.deviceCeiling !== null} onChange={switchCeiling}>
              Use a ceiling
            </Switch>
          </Setting>
          {settings.deviceCeiling !== null && (
            <SliderField
              label="Device ceiling"
              value={settings.deviceCeiling}
              onChange={(volume) => attempt({ type: "room/device-ceiling", room: id, volume })}
            />
          )}
        </div>
      )}
    </>
  );
}

function ControlChoice({ room }: { room: RoomState }): ReactNode {
  const { volumeControl, volumeControlNotice } = room.settings;
  const offersDevice = useHasMixer() || volumeControl === "device";
  const [asked, setAsked] = useState<{ control: VolumeControl; question: string } | null>(null);
  const choose = async (control: VolumeControl, confirmed = false): Promise<void> => {
    const reply = await request({ type: "room/volume-control", room: room.id, control, confirmed });
    if (!reply.ok) return showToast({ text: reply.error, isRefusal: true });
    const { question } = reply.value;
    setAsked(question === null ? null : { control, question });
  };
  return (
    <div className="field">
      <h3>Volume control</h3>
      <Choices
        label="Volume control"
        choices={CONTROLS.filter(({ value }) => offersDevice || value !== "device")}
        value={volumeControl}
        onChange={(control) => void choose(control)}
      />
      {asked !== null && (
        <div role="alert">
          <Banner
            tone="trouble"
            icon={TriangleAlert}
            action={
              <div className="button-line">
                <Button onPress={() => setAsked(null)}>Leave it as it is</Button>
                <Button onPress={() => void choose(asked.control, true)}>Yes, switch</Button>
              </div>
            }
          >
            <p>{asked.question}</p>
          </Banner>
        </div>
      )}
      {volumeControlNotice !== null && (
        <Banner icon={Info}>
          <p>{volumeControlNotice}</p>
        </Banner>
      )}
    </div>
  );
}
