import "./groups.css";
import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import { useIdsOn } from "../../../state/layout";
import { useHasMixer } from "../../../state/selectors";
import { openDialog } from "../../../state/view";
import { Button } from "../../../ui/Button";
import { Fold } from "../../../ui/Fold";
import { Section } from "../../../ui/Section";
import { useDrop } from "../drag";
import { GroupCard } from "./GroupCard";
import { NewGroupDialog } from "./NewGroupDialog";

export function GroupList(props: { ids: string[]; isSearching: boolean }): ReactNode {
  const hidden = useIdsOn("groups", "hidden");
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
      {props.ids.map((id) => (
        <GroupCard key={id} id={id} />
      ))}
      {props.ids.length + hidden.length === 0 && <NoGroups />}
      {hidden.length > 0 && !props.isSearching && (
        <Fold id="hidden-groups" title={`Hidden groups (${hidden.length})`}>
          {hidden.map((id) => (
            <GroupCard key={id} id={id} />
          ))}
        </Fold>
      )}
    </Section>
  );
}

function NoGroups(): ReactNode {
  const drop = useDrop(
    () => "into",
    ({ id }) => openDialog(<NewGroupDialog firstRoom={id} />),
  );
  const hasSink = useHasMixer();
  return (
    <p className="placeholder" {...drop}>
      {hasSink
        ? "A group moves its rooms with one slider, keeps their balance, and can play this computer’s sound in all of them."
        : "A group moves its rooms with one slider, and keeps their balance."}
    </p>
  );
}
