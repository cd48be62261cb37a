import { useState, type ReactNode } from "react";
import { useAppState } from "../../../state/mirror";
import { usePossibleMembers } from "../../../state/selectors";
import { closeDialog } from "../../../state/view";
import { Dialog } from "../../../ui/Dialog";
import { Checklist, TextField } from "../../../ui/Fields";
import { useCommandField } from "../../../ui/useCommandField";

export function NewGroupDialog({ firstRoom }: { firstRoom?: string }): ReactNode {
  const rooms = usePossibleMembers();
  const hasSpeakers = useAppState(({ speakers }) => speakers.some(({ added }) => added));
  const [chosen, setChosen] = useState(firstRoom === undefined ? [] : [firstRoom]);
  const { field, submit } = useCommandField(
    "",
    (name) => ({
      type: "group/create",
      name,
      rooms: rooms.map(({ id }) => id).filter((id) => chosen.includes(id)),
    }),
    closeDialog,
  );
  return (
    <Dialog title="New group" action="Create" onAction={submit}>
      <TextField {...field} label="Name" placeholder="Downstairs" isFirst />
      {rooms.length > 0 && (
        <Checklist
          label={hasSpeakers ? "Rooms and speakers" : "Rooms"}
          choices={rooms}
          value={chosen}
          onChange={setChosen}
        />
      )}
    </Dialog>
  );
}
