import { ChevronDown, Mic, Speaker } from "lucide-react";
import { memo, useState, type ReactNode } from "react";
import { MAX_MIXER_VOLUME, type DeviceKind, type DeviceState } from "../../../shared/mixer";
import { attempt, send } from "../../state/commands";
import { useFold } from "../../state/layout";
import { sendGuarded } from "../../state/louder";
import { useAppState } from "../../state/mirror";
import { IconButton, TextButton } from "../../ui/Button";
import { VolumeControl } from "../../ui/VolumeControl";
import { DeviceDetails } from "./DeviceDetails";
import { InputUse, PlayInputButton } from "./InputUse";

interface DeviceRowProps {
  kind: DeviceKind;
  id: string;
}

function describeDevice({ name, channels, ports, port }: DeviceState, room?: string): string {
  const layout = ["Mono", "Stereo"][channels.length - 1] ?? `${channels.length} channels`;
  const portName = ports.find(({ id }) => id === port)?.name;
  return [room === name ? null : room, portName, layout].filter(Boolean).join(" · ");
}

export const DeviceRow = memo(function DeviceRow({ kind, id }: DeviceRowProps): ReactNode {
  const device = useAppState(({ mixer }) => mixer[`${kind}s`].find((one) => one.id === id));
  const room = useAppState(
    ({ rooms }) => rooms.find((one) => one.present && one.sink === id)?.name,
  );
  const [isOpen, setOpen] = useFold(`${kind} ${id}`.slice(-100), false);
  // A meter opens the microphone, and turns a Bluetooth headset to its telephone profile.
  const [isListening, setListening] = useState(false);
  if (device === undefined) return null;
  const { name } = device;
  const isInput = kind === "input";
  const which = { kind, device: id };
  return (
    <li className="row device" aria-label={name}>
      <div className="row-title">
        <span className="tile" data-active={device.isDefault || undefined} title={id}>
          {isInput ? <Mic /> : <Speaker />}
        </span>
        <h3 title={name}>{name}</h3>
        {device.isDefault && <span className="badge">Default</span>}
      </div>
      <DeviceVolume device={device} hasMeter={!isInput || isListening} />
      <IconButton
        icon={ChevronDown}
        label={`Channels and port of ${name}`}
        aria-expanded={isOpen}
        onPress={() => setOpen(!isOpen)}
      />
      <p className="row-status">
        <span className="truncate">{describeDevice(device, room)}</span>
        <span className="details">
          {isInput && <PlayInputButton input={id} name={name} />}
          {isInput && (
            <TextButton onPress={() => setListening(!isListening)}>
              {isListening ? "Hide level" : "Show level"}
            </TextButton>
          )}
          {!device.isDefault && (
            <TextButton onPress={() => sendGuarded({ type: "mixer/device/default", ...which })}>
              Make default
            </TextButton>
          )}
        </span>
      </p>
      {isInput && <InputUse input={id} />}
      {isOpen && <DeviceDetails device={device} />}
    </li>
  );
});

export function DeviceVolume({
  device,
  hasMeter,
}: {
  device: DeviceState;
  hasMeter: boolean;
}): ReactNode {
  const { kind, id, name } = device;
  const which = { kind, device: id };
  return (
    <VolumeControl
      name={name}
      volume={device.volume}
      muted={device.muted}
      max={MAX_MIXER_VOLUME}
      isInput={kind === "input"}
      meter={hasMeter ? { kind: `${kind}s`, id } : undefined}
      onVolume={(volume) => attempt({ type: "mixer/device/volume", ...which, volume })}
      onMute={(muted) => send({ type: "mixer/device/mute", ...which, muted })}
    />
  );
}
