import {
  KeyRound,
  Laptop,
  Layers,
  Pencil,
  Power,
  Settings2,
  SlidersHorizontal,
  Timer,
  Trash2,
} from "lucide-react";
import { memo, type ReactNode } from "react";
import { attempt, send } from "../../state/commands";
import { playHere } from "../../state/louder";
import { useHasMixer } from "../../state/selectors";
import { showToast } from "../../state/toasts";
import { openDialog } from "../../state/view";
import { MenuItem, MenuSeparator, OptionsMenu } from "../../ui/Menu";
import { SleepItem } from "../home/SleepDialog";
import { RoomSettingsDialog, type SettingsPage } from "../room-settings/RoomSettingsDialog";
import { EqDialog } from "../tuning/EqDialog";
import { LayoutItems } from "./LayoutItems";
import { ForgetDialog, RenameDialog } from "./dialogs";
import { NewGroupDialog } from "./groups/NewGroupDialog";

interface RoomMenuProps {
  id: string;
  name: string;
  present: boolean;
  playsHere: boolean;
}

export const RoomMenu = memo(function RoomMenu(props: RoomMenuProps): ReactNode {
  const { id, name, present, playsHere } = props;
  const hasMixer = useHasMixer();
  const rename = (): void =>
    openDialog(
      <RenameDialog
        name={name}
        toCommand={(next) => ({ type: "room/rename", room: id, name: next })}
      />,
    );
  const openSettings = (page: SettingsPage): void =>
    openDialog(<RoomSettingsDialog id={id} page={page} />);
  const switchOff = async (): Promise<void> => {
    if (!(await attempt({ type: "room/enable", room: id, enabled: false }))) return;
    showToast({
      text: `Switched off ${name}`,
      undo: () => send({ type: "room/enable", room: id, enabled: true }),
    });
  };
  return (
    <OptionsMenu of={name}>
      {hasMixer && (
        <MenuItem
          icon={Laptop}
          isDisabled={!present || playsHere}
          onAction={() => void playHere(id)}
        >
          Play this computer here
        </MenuItem>
      )}
      <MenuItem icon={Pencil} onAction={rename}>
        Rename…
      </MenuItem>
      <MenuItem icon={Settings2} onAction={() => openSettings("volume")}>
        Settings…
      </MenuItem>
      <MenuItem icon={SlidersHorizontal} onAction={() => openDialog(<EqDialog id={id} />)}>
        Tone and EQ…
      </MenuItem>
      <MenuItem icon={Timer} onAction={() => openSettings("delay")}>
        Delay…
      </MenuItem>
      <MenuItem icon={KeyRound} onAction={() => openSettings("pairing")}>
        Pairing token…
      </MenuItem>
      <MenuItem icon={Layers} onAction={() => openDialog(<NewGroupDialog firstRoom={id} />)}>
        Start a group…
      </MenuItem>
      <SleepItem id={id} name={name} />
      <MenuSeparator />
      <LayoutItems kind="rooms" id={id} name={name} />
      <MenuSeparator />
      <MenuItem icon={Power} onAction={() => void switchOff()}>
        Switch off
      </MenuItem>
      {!present && (
        <MenuItem
          icon={Trash2}
          isDanger
          onAction={() => openDialog(<ForgetDialog id={id} name={name} />)}
        >
          Forget…
        </MenuItem>
      )}
    </OptionsMenu>
  );
});
