import { KeyRound, Layers, Pencil, Power, Timer, Trash2 } from "lucide-react";
import { memo, type ReactNode } from "react";
import { attempt, request, send } from "../../state/commands";
import { showToast } from "../../state/toasts";
import { openDialog } from "../../state/view";
import { MenuItem, MenuSeparator, OptionsMenu } from "../../ui/Menu";
import { DelayDialog, ForgetDialog, RenameDialog, TokenDialog } from "./dialogs";
import { NewGroupDialog } from "./groups/NewGroupDialog";

interface RoomMenuProps {
  id: string;
  name: string;
  present: boolean;
}

export const RoomMenu = memo(function RoomMenu({ id, name, present }: RoomMenuProps): ReactNode {
  const rename = (): void =>
    openDialog(
      <RenameDialog
        name={name}
        toCommand={(next) => ({ type: "room/rename", room: id, name: next })}
      />,
    );
  const showToken = async (): Promise<void> => {
    const reply = await request({ type: "room/token", room: id });
    if (reply.ok) openDialog(<TokenDialog name={name} token={reply.value} />);
    else showToast({ text: reply.error, isRefusal: true });
  };
  const switchOff = async (): Promise<void> => {
    if (!(await attempt({ type: "room/enable", room: id, enabled: false }))) return;
    showToast({
      text: `Switched off ${name}`,
      undo: () => send({ type: "room/enable", room: id, enabled: true }),
    });
  };
  return (
    <OptionsMenu of={name}>
      <MenuItem icon={Pencil} onAction={rename}>
        Rename…
      </MenuItem>
      <MenuItem icon={Timer} onAction={() => openDialog(<DelayDialog id={id} />)}>
        Delay…
      </MenuItem>
      <MenuItem icon={KeyRound} onAction={() => void showToken()}>
        Pairing token…
      </MenuItem>
      <MenuItem icon={Layers} onAction={() => openDialog(<NewGroupDialog firstRoom={id} />)}>
        Start a group…
      </MenuItem>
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
