import { Split, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { describeActivity, describeFormat } from "../../../shared/describe";
import type { RoomState } from "../../../shared/state";
import { useAppState } from "../../state/mirror";
import { openDialog } from "../../state/view";
import { TextButton } from "../../ui/Button";
import { SplitWizard } from "../cards/SplitWizard";
import { DoctorDialog } from "../doctor/DoctorDialog";

function isInTrouble({ present, muted, volume, problem, activity }: RoomState): boolean {
  const isTurnedOff = activity === "playing" && (muted || volume === 0);
  return (
    !present ||
    isTurnedOff ||
    problem !== null ||
    activity === "unapproved" ||
    activity === "unplugged"
  );
}

/** The lines under a room's name. */
export function RoomStatus({ room }: { room: RoomState }): ReactNode {
  const activity = describeActivity(room);
  const details = [
    ...(room.delayMs > 0 ? [`${room.delayMs} ms delay`] : []),
    ...(room.present ? [describeFormat(room.streamFormat ?? room.outputFormat)] : []),
  ];
  return (
    <>
      <p className="row-status">
        <span
          className={room.activity === "playing" ? "playing truncate" : "truncate"}
          title={activity}
        >
          {activity}
        </span>
        {room.connected && room.server?.encrypted === false && (
          <span className="badge trouble" title="Others on this network can listen in">
            not encrypted
          </span>
        )}
        <span className="details room-details" data-trouble={isInTrouble(room) || undefined}>
          <span>{details.join(" · ")}</span>
          <TextButton onPress={() => openDialog(<DoctorDialog roomId={room.id} />)}>
            Why is it silent?
          </TextButton>
        </span>
      </p>
      {room.problem === null ? (
        <SplitHint id={room.id} />
      ) : (
        <p className="row-problem trouble">
          <TriangleAlert />
          {room.problem}
        </p>
      )}
    </>
  );
}

function SplitHint({ id }: { id: string }): ReactNode {
  const card = useAppState(({ cards }) => cards.find((one) => one.id === id));
  if (!card?.present || card.pairs.length > 0 || card.proposed.length < 2) return null;
  return (
    <p className="row-problem soft">
      <Split />
      <span>
        Its {card.channels.length} channels could be {card.proposed.length} rooms.{" "}
        <TextButton onPress={() => openDialog(<SplitWizard cardId={id} />)}>
          Split into rooms…
        </TextButton>
      </span>
    </p>
  );
}
