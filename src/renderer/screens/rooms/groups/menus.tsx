import { Equal, Mic, Pencil, Plus, RadioTower, Trash2 } from "lucide-react";
import { memo, type ReactNode } from "react";
import { memberIdsOf } from "../../../../shared/describe";
import type { GroupState } from "../../../../shared/state";
import { send } from "../../../state/commands";
import { attemptGuarded } from "../../../state/louder";
import { useAppState } from "../../../state/mirror";
import { useGroup, useHasMixer, usePossibleMembers } from "../../../state/selectors";
import { showToast } from "../../../state/toasts";
import { openDialog } from "../../../state/view";
import { Button } from "../../../ui/Button";
import { MenuButton, MenuItem, MenuSeparator, OptionsMenu } from "../../../ui/Menu";
import { SleepItem } from "../../home/SleepDialog";
import { CalibrationWizard } from "../../tuning/CalibrationWizard";
import { LayoutItems } from "../LayoutItems";
import { RenameDialog } from "../dialogs";

export const GroupMenu = memo(function GroupMenu({
  id,
  name,
  kind,
}: Pick<GroupState, "id" | "name" | "kind">): ReactNode {
  const rename = (): void =>
    openDialog(
      <RenameDialog
        name={name}
        toCommand={(next) => ({ type: "group/rename", group: id, name: next })}
      />,
    );
  const remove = async (): Promise<void> => {
    if (!(await attemptGuarded({ type: "group/delete", group: id }))) return;
    showToast({ text: `Deleted ${name}`, undo: () => send({ type: "group/restore", group: id }) });
  };
  const equalize = async (): Promise<void> => {
    if (!(await attemptGuarded({ type: "group/equalize", group: id }))) return;
    showToast({
      text: `Made the rooms of ${name} equal`,
      undo: () => send({ type: "group/undo-equalize", group: id }),
    });
  };
  return (
    <OptionsMenu of={`${name} group`}>
      <MenuItem icon={Equal} onAction={() => void equalize()}>
        Make all equal
      </MenuItem>
      {kind === "saved" && (
        <MenuItem icon={Pencil} onAction={rename}>
          Rename…
        </MenuItem>
      )}
      <SleepItem id={id} name={name} />
      <TuneItem id={id} />
      {kind === "saved" && <OfferItem id={id} />}
      <MenuSeparator />
      <LayoutItems kind="groups" id={id} name={name} />
      {kind === "saved" && (
        <>
          <MenuSeparator />
          <MenuItem icon={Trash2} isDanger onAction={() => void remove()}>
            Delete
          </MenuItem>
        </>
      )}
    </OptionsMenu>
  );
});

function TuneItem({ id }: { id: string }): ReactNode {
  const group = useGroup(id);
  if (!useHasMixer() || !group) return null;
  return (
    <MenuItem
      icon={Mic}
      onAction={() => openDialog(<CalibrationWizard rooms={memberIdsOf(group)} />)}
    >
      Tune with a microphone…
    </MenuItem>
  );
}

function OfferItem({ id }: { id: string }): ReactNode {
  const isOffered = useAppState(({ offers }) => offers.some(({ of }) => of === id));
  if (!useHasMixer()) return null;
  return (
    <MenuItem
      icon={RadioTower}
      onAction={() => send({ type: "offer/set", source: id, enabled: !isOffered })}
    >
      {isOffered ? "Stop offering to servers" : "Offer to servers as a source"}
    </MenuItem>
  );
}

export function AddRoomMenu({ group }: { group: GroupState }): ReactNode {
  const others = usePossibleMembers().filter(({ id }) => !memberIdsOf(group).includes(id));
  return (
    <MenuButton
      button={
        <Button variant="quiet">
          <Plus />
          Add room
        </Button>
      }
    >
      {others.map(({ id, name }) => (
        <MenuItem
          key={id}
          onAction={() => send({ type: "group/add", group: group.id, rooms: [id] })}
        >
          {name}
        </MenuItem>
      ))}
      {others.length === 0 && <MenuItem isDisabled>Every room is in this group</MenuItem>}
    </MenuButton>
  );
}
