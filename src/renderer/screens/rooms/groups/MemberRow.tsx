import { X } from "lucide-react";
import { memo, type ReactNode } from "react";
import { describeActivity } from "../../../../shared/describe";
import { describeSpeaker, isWithinReach } from "../../../../shared/speakers";
import type { GroupMemberState } from "../../../../shared/state";
import { attempt, send } from "../../../state/commands";
import { currentState } from "../../../state/mirror";
import { useRoom, useSpeaker } from "../../../state/selectors";
import { showToast } from "../../../state/toasts";
import { IconButton } from "../../../ui/Button";
import { dragProps } from "../drag";
import { isOutOfReach, RoomVolume, SpeakerVolume } from "../volumes";

interface MemberRowProps extends Omit<GroupMemberState, "room"> {
  /** A room's or a speaker's. */
  id: string;
  groupId: string;
  groupName: string;
  isRemovable: boolean;
}

export async function removeMember(group: string, room: string): Promise<void> {
  const { rooms, speakers, groups } = currentState();
  const [from, name] = [
    groups.find(({ id }) => id === group),
    [...rooms, ...speakers].find(({ id }) => id === room),
  ].map((one) => one?.name);
  if (!(await attempt({ type: "group/remove", group, rooms: [room] }))) return;
  showToast({
    text: `Removed ${name} from ${from}`,
    undo: () => send({ type: "group/add", group, rooms: [room] }),
  });
}

export const MemberRow = memo(function MemberRow(props: MemberRowProps): ReactNode {
  const { id, groupId, groupName, isRemovable } = props;
  const [room, speaker] = [useRoom(id), useSpeaker(id)];
  const name = (room ?? speaker)?.name;
  if (name === undefined) return null;
  const note = room
    ? isOutOfReach(room) && describeActivity(room)
    : speaker && !isWithinReach(speaker) && describeSpeaker(speaker);
  const ratio = props.ratio.toFixed(props.ratio < 9.995 ? 2 : 0);
  return (
    <li className="row member" aria-label={name}>
      <div
        className="row-title"
        {...dragProps({
          kind: "members",
          id,
          fromGroup: isRemovable ? groupId : undefined,
        })}
      >
        <span className="ratio" title={`Plays at ${ratio} times the group's level`}>
          ×{ratio}
        </span>
        <span className="truncate" title={name}>
          {name}
        </span>
        {note && (
          <span className="member-note truncate" title={note}>
            {note}
          </span>
        )}
        {props.clamped && (
          <span
            className="badge trouble"
            title="Its share is above its maximum. The balance returns when the group comes down."
          >
            At limit
          </span>
        )}
      </div>
      {room && <RoomVolume room={room} name={`${name} in ${groupName}`} />}
      {speaker && <SpeakerVolume speaker={speaker} name={`${name} in ${groupName}`} />}
      {isRemovable && (
        <IconButton
          icon={X}
          label={`Remove ${name} from ${groupName}`}
          // The second half of a double click lands on the member that has moved up.
          onClick={({ detail }) => detail < 2 && void removeMember(groupId, id)}
        />
      )}
    </li>
  );
});
