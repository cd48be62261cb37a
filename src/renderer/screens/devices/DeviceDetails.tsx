import type { ReactNode } from "react";
import { MAX_MIXER_VOLUME, type DeviceState } from "../../../shared/mixer";
import { channelLabel } from "../../../shared/pairs";
import { attempt, send } from "../../state/commands";
import { Select } from "../../ui/Select";
import { SliderField } from "../../ui/Slider";
import { choicesOf } from "./choices";

function describeBalance(balance: number): string {
  return balance === 0 ? "Centre" : `${balance < 0 ? "L" : "R"} ${Math.abs(balance)}`;
}

export function DeviceDetails({ device }: { device: DeviceState }): ReactNode {
  const { name } = device;
  const which = { kind: device.kind, device: device.id };
  return (
    <div className="row-more device-details">
      {device.ports.length > 0 && (
        <div className="slider-field">
          <span aria-hidden>Port</span>
          <Select
            label={`Port of ${name}`}
            placeholder="None"
            choices={choicesOf(device.ports)}
            value={device.port}
            onChange={(port) => send({ type: "mixer/device/port", ...which, port })}
          />
        </div>
      )}
      {device.balance !== null && (
        <SliderField
          label="Balance"
          of={name}
          min={-100}
          mark={0}
          value={device.balance}
          describe={describeBalance}
          onChange={(balance) => attempt({ type: "mixer/device/balance", ...which, balance })}
        />
      )}
      {device.channels.map(({ position, volume: value }, index) => (
        <SliderField
          key={index}
          label={channelLabel(position)}
          of={name}
          max={MAX_MIXER_VOLUME}
          mark={100}
          value={value}
          onChange={(volume) =>
            attempt({ type: "mixer/device/channel", ...which, position, volume })
          }
        />
      ))}
    </div>
  );
}
