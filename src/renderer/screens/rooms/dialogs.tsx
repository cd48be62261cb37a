import type { ReactNode } from "react";
import type { Command } from "../../../shared/commands";
import { send } from "../../state/commands";
import { closeDialog } from "../../state/view";
import { Dialog } from "../../ui/Dialog";
import { TextField } from "../../ui/Fields";
import { useCommandField } from "../../ui/useCommandField";

export function RenameDialog(props: {
  name: string;
  toCommand: (name: string) => Command;
}): ReactNode {
  const { field, submit } = useCommandField(props.name, props.toCommand, closeDialog);
  return (
    <Dialog title={`Rename ${props.name}`} action="Rename" onAction={submit}>
      <TextField {...field} label="Name" isFirst />
    </Dialog>
  );
}

export function ForgetDialog({ id, name }: { id: string; name: string }): ReactNode {
  const forget = (): void => {
    send({ type: "room/forget", room: id });
    closeDialog();
  };
  return (
    <Dialog title={`Forget ${name}?`} action="Forget" onAction={forget}>
      <p className="soft">
        Its name, volume, pairing and place in groups are lost. If the output is plugged in again,
        it comes back as a new room.
      </p>
    </Dialog>
  );
}
