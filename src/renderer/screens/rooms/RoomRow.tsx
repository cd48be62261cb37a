import { AudioLines, Laptop, Speaker, Unplug } from "lucide-react";
import { memo, type ReactNode } from "react";
import { useAppState } from "../../state/mirror";
import { useRoom } from "../../state/selectors";
import { PinMark } from "./LayoutItems";
import { RoomMenu } from "./RoomMenu";
import { RoomStatus } from "./RoomStatus";
import { dragProps, useDrop } from "./drag";
import { landingBeside, moveBeside, moveOnShortcut } from "./order";
import { RoomVolume } from "./volumes";

export const RoomRow = memo(function RoomRow({ id }: { id: string }): ReactNode {
  const room = useRoom(id);
  const playsHere = useAppState(({ mixer }) => mixer.playsHere?.id === id);
  const drop = useDrop(
    (dragged) => landingBeside("rooms", id, dragged),
    (dragged, landing) => moveBeside(dragged.id, id, landing),
  );
  if (room === undefined) return null;
  const plays = room.hearing.heard;
  const Icon = plays ? AudioLines : room.present && !room.jackEmpty ? Speaker : Unplug;
  return (
    <li
      className="row room"
      aria-label={room.name}
      data-activity={room.activity}
      onKeyDownCapture={(event) => moveOnShortcut("rooms", id, event)}
      {...drop}
    >
      <div className="row-title" {...dragProps({ kind: "rooms", id })}>
        <span className="tile" data-active={plays || undefined} title={room.description}>
          <Icon />
        </span>
        <h3 title={room.name}>{room.name}</h3>
        <PinMark id={id} />
        {playsHere && (
          <Laptop aria-label="This computer plays here">
            <title>This computer plays here</title>
          </Laptop>
        )}
      </div>
      <RoomVolume room={room} />
      <RoomMenu id={id} name={room.name} present={room.present} playsHere={playsHere} />
      <RoomStatus room={room} />
    </li>
  );
});
