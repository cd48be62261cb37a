import "../../ui/entries.css";
import "./home.css";
import { Pencil, Plus, Trash2, Zap } from "lucide-react";
import type { ReactNode } from "react";
import {
  describeAmplifier,
  type AmplifierMode,
  type AmplifierState,
} from "../../../shared/amplifiers";
import { attempt, send } from "../../state/commands";
import { useAppState } from "../../state/mirror";
import { showToast } from "../../state/toasts";
import { closeDialog, openDialog } from "../../state/view";
import { Button } from "../../ui/Button";
import { MenuItem, MenuSeparator, OptionsMenu } from "../../ui/Menu";
import { Section } from "../../ui/Section";
import { Select } from "../../ui/Select";
import { Setting } from "../../ui/Setting";
import { AmplifierSheet } from "./AmplifierSheet";

const MODES: { id: AmplifierMode; name: string }[] = [
  { id: "auto", name: "Automatic" },
  { id: "on", name: "On" },
  { id: "off", name: "Off" },
];

function Entry({
  amplifier,
  onEdit,
}: {
  amplifier: AmplifierState;
  onEdit: () => void;
}): ReactNode {
  const { id, name, mode, problem } = amplifier;
  const remove = async (): Promise<void> => {
    if (await attempt({ type: "amplifier/remove", amplifier: id }))
      showToast({ text: `Removed ${name}` });
  };
  return (
    <li className="entry" aria-label={name}>
      <div className="entry-text">
        <h3>{name}</h3>
        <p className={problem === null ? "soft" : "trouble"}>{describeAmplifier(amplifier)}</p>
      </div>
      <div className="entry-controls">
        <Select
          label={`Power of ${name}`}
          choices={MODES}
          value={mode}
          onChange={(next) =>
            send({ type: "amplifier/mode", amplifier: id, mode: next as AmplifierMode })
          }
        />
        <OptionsMenu of={`${name} amplifier`}>
          <MenuItem icon={Zap} onAction={() => send({ type: "amplifier/test", amplifier: id })}>
            Test the switch
          </MenuItem>
          <MenuItem icon={Pencil} onAction={onEdit}>
            Change…
          </MenuItem>
          <MenuSeparator />
          <MenuItem icon={Trash2} isDanger onAction={() => void remove()}>
            Remove
          </MenuItem>
        </OptionsMenu>
      </div>
    </li>
  );
}

function List({
  amplifiers,
  onClosed,
}: {
  amplifiers: AmplifierState[];
  onClosed: () => void;
}): ReactNode {
  return (
    <ul className="card entries">
      {amplifiers.map((one) => (
        <Entry
          key={one.id}
          amplifier={one}
          onEdit={() => openDialog(<AmplifierSheet amplifier={one} onClosed={onClosed} />)}
        />
      ))}
    </ul>
  );
}

/** `onClosed` leads back from the sheet that takes this one's place. */
export function RoomAmplifiers({
  roomId,
  onClosed,
}: {
  roomId: string;
  onClosed: () => void;
}): ReactNode {
  const own = useAppState((state) => state.amplifiers).filter(({ rooms }) =>
    rooms.includes(roomId),
  );
  return (
    <div className="field room-amplifiers">
      <Setting
        title="Amplifier"
        hint="A relay or a smart plug can switch it on for sound, and off after silence."
      >
        <Button
          onPress={() => openDialog(<AmplifierSheet firstRoom={roomId} onClosed={onClosed} />)}
        >
          <Plus />
          Add amplifier…
        </Button>
      </Setting>
      {own.length > 0 && <List amplifiers={own} onClosed={onClosed} />}
    </div>
  );
}

export function AmplifierSection(): ReactNode {
  const amplifiers = useAppState((state) => state.amplifiers);
  if (amplifiers.length === 0) return null;
  return (
    <Section title="Amplifiers">
      <List amplifiers={amplifiers} onClosed={closeDialog} />
    </Section>
  );
}
