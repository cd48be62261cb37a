import { useRef, useState, type ReactNode } from "react";
import type { Command } from "../../../shared/commands";
import { send } from "../../state/commands";
import { useRoom } from "../../state/selectors";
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

export function DelayDialog({ id }: { id: string }): ReactNode {
  const room = useRoom(id);
  const { field, submit } = useCommandField(
    String(room?.delayMs ?? 0),
    (text) => ({ type: "room/delay", room: id, delayMs: text.trim() === "" ? NaN : Number(text) }),
    closeDialog,
  );
  return (
    <Dialog title={`Delay of ${room?.name ?? "this room"}`} action="Set delay" onAction={submit}>
      <p className="soft">
        If this speaker sounds late, as it may behind an amplifier or over Bluetooth, say by how
        much. It then gets its sound that much earlier.
      </p>
      <TextField {...field} label="Sounds late by" inputMode="numeric" isFirst>
        <span className="soft">milliseconds</span>
      </TextField>
    </Dialog>
  );
}

export function TokenDialog({ name, token }: { name: string; token: string }): ReactNode {
  const text = useRef<HTMLElement>(null);
  const [copied, setCopied] = useState(false);
  const copy = (): void => {
    if (text.current !== null) getSelection()?.selectAllChildren(text.current);
    // `navigator.clipboard` needs a permission, and the page is granted none.
    setCopied(document.execCommand("copy"));
  };
  return (
    <Dialog
      title={`Pairing token of ${name}`}
      action={copied ? "Copied" : "Copy"}
      onAction={copy}
      dismiss="Close"
    >
      <p className="soft">
        Paste this where your server asks to pair the player. Keep it private: whoever has it can
        pair with this room.
      </p>
      <code className="token" ref={text}>
        {token}
      </code>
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
