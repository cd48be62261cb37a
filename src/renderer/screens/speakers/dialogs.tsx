import { useState, type ReactNode } from "react";
import { send } from "../../state/commands";
import { closeDialog, showScreen } from "../../state/view";
import { Dialog } from "../../ui/Dialog";
import { TextField } from "../../ui/Fields";
import { useCommandField } from "../../ui/useCommandField";

export function AddSpeakerDialog(): ReactNode {
  const [name, setName] = useState("");
  const { field, submit } = useCommandField(
    "",
    (speaker) => ({ type: "speaker/add", speaker, name: name.trim() || undefined }),
    () => {
      closeDialog();
      showScreen("rooms");
    },
  );
  return (
    <Dialog title="Add a speaker" action="Add" onAction={submit}>
      <TextField
        {...field}
        label="Address"
        placeholder="192.168.1.40"
        hint="A host, host:port or a ws:// URL."
        isFirst
      />
      <TextField
        label="Name"
        placeholder="The speaker’s own"
        value={name}
        onChange={setName}
        refusal={null}
      />
    </Dialog>
  );
}

export function TakeDialog({ id, name }: { id: string; name: string }): ReactNode {
  const take = (): void => {
    send({ type: "speaker/take", target: id });
    closeDialog();
  };
  return (
    <Dialog title={`Take ${name}?`} action="Take it" onAction={take}>
      <p className="soft">
        It plays this computer’s sound as soon as there is any. If it is in a group on another
        server, that whole group may stop.
      </p>
    </Dialog>
  );
}

export function ForgetSpeakerDialog({ id, name }: { id: string; name: string }): ReactNode {
  const forget = (): void => {
    send({ type: "speaker/forget", speaker: id });
    closeDialog();
  };
  return (
    <Dialog title={`Forget ${name}?`} action="Forget" onAction={forget}>
      <p className="soft">
        Its name, pairing and place in groups are lost, and it gets no more sound from this
        computer.
      </p>
    </Dialog>
  );
}
