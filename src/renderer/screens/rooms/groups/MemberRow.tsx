import { X } from "lucide-react";
import { memo, type ReactNode } from "react";
import { describeActivity } from "../../../../shared/describe";
import type { GroupMemberState } from "../../../../shared/state";
import { attempt, send } from "../../../state/commands";
import { currentState } from "../../../state/mirror";
import { useRoom } from "../../../state/selectors";
import { showToast } from "../../../state/toasts";
import { IconButton } from "../../../ui/Button";
import { dragProps } from "../drag";
import { isOutOfReach, RoomVolume } from "../volumes";

interface MemberRowProps {
  member: GroupMemberState;
  groupId: string;
  groupName: string;
  isRemovable: boolean;
}

export async function removeMember(group: string, room: string): Promise<void> {
  const { rooms, groups } = currentState();
  const [from, name] = [
    groups.find(({ id }) => id === group),
    rooms.find(({ id }) => id === room),
  ].map((one) => one?.name);
  if (!(await attempt({ type: "group/remove", group, rooms: [room] }))) return;
  showToast({
    text: `Removed ${name} from ${from}`,
    undo: () => send({ type: "group/add", group, rooms: [room] }),
  });
}

export const MemberRow = memo(function MemberRow(props: MemberRowProps): ReactNode {
  const { member, groupId, groupName, isRemovable } = props;
  const room = useRoom(member.room);
  if (room === undefined) return null;
  const isOut = isOutOfReach(room);
  const ratio = member.ratio.toFixed(member.ratio < 9.995 ? 2 : 0);
  return (
    <li className="row member" aria-label={room.name}>
      <div
        className="row-title"
        {...dragProps({
          kind: "members",
          id: room.id,
          fromGroup: isRemovable ? groupId : undefined,
        })}
      >
        <span className="ratio" title={`Plays at ${ratio} times the group's level`}>
          ×{ratio}
        </span>
        <span className="truncate" title={room.name}>
          {room.name}
        </span>
        {isOut && <span className="member-note">{describeActivity(room)}</span>}
        {member.clamped && (
          <span
            className="badge trouble"
            title="Its share is above its maximum. The balance returns when the group comes down."
          >
            At limit
          </span>
        )}
      </div>
      <RoomVolume room={room} name={`${room.name} in ${groupName}`} />
      {isRemovable && (
        <IconButton
          icon={X}
          label={`Remove ${room.name} from ${groupName}`}
          // The second half of a double click lands on the member that has moved up.
          onClick={({ detail }) => detail < 2 && void removeMember(groupId, room.id)}
        />
      )}
    </li>
  );
});
