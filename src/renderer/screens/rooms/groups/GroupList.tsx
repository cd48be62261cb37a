import "./groups.css";
import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import { openDialog } from "../../../state/view";
import { Button } from "../../../ui/Button";
import { Section } from "../../../ui/Section";
import { useRoomDrop } from "../drag";
import { GroupCard } from "./GroupCard";
import { NewGroupDialog } from "./NewGroupDialog";

export function GroupList({ ids }: { ids: string[] }): ReactNode {
  return (
    <Section
      title="Groups"
      action={
        <Button variant="quiet" onPress={() => openDialog(<NewGroupDialog />)}>
          <Plus />
          New group
        </Button>
      }
    >
      {ids.length === 0 ? <NoGroups /> : ids.map((id) => <GroupCard key={id} id={id} />)}
    </Section>
  );
}

function NoGroups(): ReactNode {
  const drop = useRoomDrop(
    () => true,
    ({ room }) => openDialog(<NewGroupDialog firstRoom={room} />),
  );
  return (
    <p className="no-groups soft" {...drop}>
      A group moves its rooms with one slider, keeps their balance, and can play this computer’s
      sound in all of them.
    </p>
  );
}
