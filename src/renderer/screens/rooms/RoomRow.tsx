import { AudioLines, Speaker, Unplug } from "lucide-react";
import { memo, type ReactNode } from "react";
import { useRoom } from "../../state/selectors";
import { NowPlaying } from "../now-playing/NowPlaying";
import { useRoomEntryId } from "../now-playing/selectors";
import { PinMark } from "./LayoutItems";
import { RoomMenu } from "./RoomMenu";
import { RoomStatus } from "./RoomStatus";
import { dragProps, useDrop } from "./drag";
import { landingBeside, moveBeside, moveOnShortcut } from "./order";
import { RoomVolume } from "./volumes";

export const RoomRow = memo(function RoomRow({ id }: { id: string }): ReactNode {
  const room = useRoom(id);
  const entryId = useRoomEntryId(id);
  const drop = useDrop(
    (dragged) => landingBeside("rooms", id, dragged),
    (dragged, landing) => moveBeside(dragged.id, id, landing),
  );
  if (room === undefined) return null;
  const isPlaying = room.activity === "playing";
  const Icon = isPlaying ? AudioLines : room.present && !room.jackEmpty ? Speaker : Unplug;
  return (
    <li
      className="row room"
      aria-label={room.name}
      data-activity={room.activity}
      onKeyDownCapture={(event) => moveOnShortcut("rooms", id, event)}
      {...drop}
    >
      <div className="row-title" {...dragProps({ kind: "rooms", id })}>
        <span className="tile" data-active={isPlaying || undefined} title={room.description}>
          <Icon />
        </span>
        <h3 title={room.name}>{room.name}</h3>
        <PinMark id={id} />
      </div>
      <RoomVolume room={room} />
      <RoomMenu id={id} name={room.name} present={room.present} />
      <RoomStatus room={room} />
      {entryId !== undefined && (
        <div className="row-more">
          <NowPlaying id={entryId} />
        </div>
      )}
    </li>
  );
});
