import type { ReactNode } from "react";
import { describeActivity, describeFormat } from "../../../shared/describe";
import { isFlat } from "../../../shared/eq-response";
import { fullDelayMs } from "../../../shared/fields";
import { isSilent } from "../../../shared/hearing";
import type { RoomState } from "../../../shared/state";
import { openDialog } from "../../state/view";
import { TextButton } from "../../ui/Button";
import { DoctorDialog } from "../doctor/DoctorDialog";
import { TimerBadges } from "../home/TimerBadges";
import { RoomNote } from "./RoomNote";

function isInTrouble(room: RoomState): boolean {
  const { present, hearing, problem, activity } = room;
  return (
    !present ||
    isSilent(hearing) ||
    problem !== null ||
    activity === "unapproved" ||
    activity === "unplugged"
  );
}

/** The lines under a room's name. */
export function RoomStatus({ room }: { room: RoomState }): ReactNode {
  const activity = describeActivity(room);
  const delayMs = Number(fullDelayMs(room).toFixed(1));
  const details = [
    ...(isFlat(room.eq) ? [] : ["EQ"]),
    ...(delayMs === 0 ? [] : [`${delayMs} ms delay`]),
    ...(room.present ? [describeFormat(room.streamFormat ?? room.outputFormat)] : []),
  ];
  return (
    <>
      <p className="row-status">
        <span className={room.hearing.heard ? "playing truncate" : "truncate"} title={activity}>
          {activity}
        </span>
        {room.connected && room.server?.encrypted === false && (
          <span className="badge trouble" title="Others on this network can listen in">
            not encrypted
          </span>
        )}
        <TimerBadges id={room.id} quietHours={room.quietHours} />
        <span className="details room-details" data-trouble={isInTrouble(room) || undefined}>
          <span>{details.join(" · ")}</span>
          <TextButton onPress={() => openDialog(<DoctorDialog roomId={room.id} />)}>
            Why is it silent?
          </TextButton>
        </span>
      </p>
      <RoomNote room={room} />
    </>
  );
}
