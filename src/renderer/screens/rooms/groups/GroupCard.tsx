import { AudioLines, Bookmark, Layers } from "lucide-react";
import { memo, type ReactNode } from "react";
import type { GroupState } from "../../../../shared/state";
import { send } from "../../../state/commands";
import { useGroup } from "../../../state/selectors";
import { Button } from "../../../ui/Button";
import { Switch } from "../../../ui/Fields";
import { useRoomDrop } from "../drag";
import { GroupVolume } from "../volumes";
import { AddRoomMenu, GroupMenu } from "./menus";
import { MemberRow } from "./MemberRow";

export const GroupCard = memo(function GroupCard({ id }: { id: string }): ReactNode {
  const group = useGroup(id);
  const drop = useRoomDrop(
    ({ room }) => group?.kind === "saved" && !group.members.some((member) => member.room === room),
    ({ room }) => send({ type: "group/add", group: id, rooms: [room] }),
  );
  if (group === undefined) return null;
  return (
    <article className="card group" aria-label={group.name} {...drop}>
      <div className="row group-head">
        <div className="row-title">
          <span className="tile" data-active={group.playing || undefined}>
            {group.playing ? <AudioLines /> : <Layers />}
          </span>
          <h3 title={group.name}>{group.name}</h3>
          {group.kind === "live" && <span className="badge">Live</span>}
        </div>
        <GroupVolume group={group} />
        <GroupMenu id={id} name={group.name} kind={group.kind} />
        <p className="row-status">
          {group.playing ? (
            <span className="playing">Playing this computer</span>
          ) : (
            <span>{countRooms(group.members.length)}</span>
          )}
          {group.latencyMs !== null && (
            <span className="details">{Math.round(group.latencyMs)} ms latency</span>
          )}
        </p>
      </div>
      {group.members.length === 0 ? (
        <p className="members no-members soft">Drag rooms here, or choose “Add room”.</p>
      ) : (
        <ul className="members">
          {group.members.map((member) => (
            <MemberRow
              key={member.room}
              member={member}
              groupId={id}
              groupName={group.name}
              isRemovable={group.kind === "saved"}
            />
          ))}
        </ul>
      )}
      {group.kind === "saved" ? <SavedFoot group={group} /> : <LiveFoot id={id} />}
    </article>
  );
});

function countRooms(count: number): string {
  return count === 1 ? "1 room" : `${count} rooms`;
}

function SavedFoot({ group }: { group: GroupState }): ReactNode {
  return (
    <div className="group-foot">
      <Switch
        isSelected={group.isDefault}
        isDisabled={group.sink === null}
        onChange={(enabled) => send({ type: "group/play-here", group: group.id, enabled })}
      >
        Play this computer here
      </Switch>
      <AddRoomMenu group={group} />
    </div>
  );
}

function LiveFoot({ id }: { id: string }): ReactNode {
  return (
    <div className="group-foot">
      <p className="soft">Grouped by the server, for now</p>
      <Button variant="quiet" onPress={() => send({ type: "group/save", group: id })}>
        <Bookmark />
        Save group
      </Button>
    </div>
  );
}
