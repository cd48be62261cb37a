import { AudioLines, Bookmark, ChevronDown, Layers } from "lucide-react";
import { memo, type ReactNode } from "react";
import { describeHearing, memberIdsOf } from "../../../../shared/describe";
import type { GroupState } from "../../../../shared/state";
import { count } from "../../../../shared/words";
import { send } from "../../../state/commands";
import { useFold } from "../../../state/layout";
import { sendGuarded } from "../../../state/louder";
import { useGroup, useHasMixer } from "../../../state/selectors";
import { Button, TextButton } from "../../../ui/Button";
import { Switch } from "../../../ui/Fields";
import { TimerBadges } from "../../home/TimerBadges";
import { useGroupMusic } from "../../now-playing/selectors";
import { PinMark } from "../LayoutItems";
import { dragProps, useDrop, type Dragged, type Landing } from "../drag";
import { landingBeside, moveBeside, moveOnShortcut } from "../order";
import { GroupVolume } from "../volumes";
import { GroupNote } from "./GroupNote";
import { MemberRow } from "./MemberRow";
import { AddRoomMenu, GroupMenu } from "./menus";

/** A larger group starts with its rooms folded away. */
const MOST_MEMBERS_SHOWN = 6;

function landingOn(group: GroupState, dragged: Dragged): Landing | null {
  if (dragged.kind === "groups") return landingBeside("groups", group.id, dragged);
  const isNew = !memberIdsOf(group).includes(dragged.id);
  return group.kind === "saved" && isNew ? "into" : null;
}

export const GroupCard = memo(function GroupCard({ id }: { id: string }): ReactNode {
  const group = useGroup(id);
  const hasSink = useHasMixer();
  const music = useGroupMusic(id);
  const [isOpen, setOpen] = useFold(
    id,
    (group ? memberIdsOf(group).length : 0) <= MOST_MEMBERS_SHOWN,
  );
  const drop = useDrop(
    (dragged) => (group ? landingOn(group, dragged) : null),
    (dragged, landing) => {
      if (landing === "into") send({ type: "group/add", group: id, rooms: [dragged.id] });
      else moveBeside(dragged.id, id, landing);
    },
  );
  if (group === undefined) return null;
  const { heard } = group.hearing;
  const activity = heard ? (music ?? describeHearing(group)) : null;
  return (
    <article
      className="card group"
      aria-label={group.name}
      onKeyDownCapture={(event) => moveOnShortcut("groups", id, event)}
      {...drop}
    >
      <div className="row group-head">
        <div className="row-title" {...dragProps({ kind: "groups", id })}>
          <span className="tile" data-active={heard || undefined}>
            {heard ? <AudioLines /> : <Layers />}
          </span>
          <h3 title={group.name}>{group.name}</h3>
          <PinMark id={id} />
          {group.kind === "live" && <span className="badge">Live</span>}
        </div>
        <GroupVolume group={group} />
        <GroupMenu id={id} name={group.name} kind={group.kind} />
        <p className="row-status">
          <TextButton aria-expanded={isOpen} onPress={() => setOpen(!isOpen)}>
            {describeMembers(group)}
            <ChevronDown />
          </TextButton>
          {activity !== null && <span className="playing truncate">{activity}</span>}
          <TimerBadges id={id} quietHours={null} />
          {hasSink && group.latencyMs !== null && music === undefined && (
            <span className="details">{Math.round(group.latencyMs)} ms latency</span>
          )}
        </p>
        <GroupNote group={group} />
      </div>
      {isOpen && <Members group={group} />}
      {group.kind === "saved" ? <SavedFoot group={group} /> : <LiveFoot id={id} />}
    </article>
  );
});

function describeMembers({ members, speakers }: GroupState): string {
  const rooms = count(members.length, "room");
  if (speakers.length === 0) return rooms;
  return `${members.length > 0 ? `${rooms}, ` : ""}${count(speakers.length, "speaker")}`;
}

function Members({ group }: { group: GroupState }): ReactNode {
  const members = [
    ...group.members.map(({ room, ...share }) => ({ id: room, ...share })),
    ...group.speakers.map(({ speaker, ...share }) => ({ id: speaker, ...share })),
  ];
  if (members.length === 0)
    return <p className="members no-members soft">Drag rooms here, or choose “Add room”.</p>;
  return (
    <ul className="members">
      {members.map((member) => (
        <MemberRow
          key={member.id}
          {...member}
          groupId={group.id}
          groupName={group.name}
          isRemovable={group.kind === "saved"}
        />
      ))}
    </ul>
  );
}

function SavedFoot({ group }: { group: GroupState }): ReactNode {
  const hasSink = useHasMixer();
  return (
    <div className="group-foot">
      {!hasSink ? (
        <span />
      ) : (
        <Switch
          isSelected={group.isDefault}
          isDisabled={group.sink === null}
          onChange={(enabled) => sendGuarded({ type: "group/play-here", group: group.id, enabled })}
        >
          Play this computer here
        </Switch>
      )}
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
