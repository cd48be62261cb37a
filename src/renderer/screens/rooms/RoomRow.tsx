import { AudioLines, Speaker, Unplug } from "lucide-react";
import { memo, type ReactNode } from "react";
import { useRoom } from "../../state/selectors";
import { roomDragProps } from "./drag";
import { RoomMenu } from "./RoomMenu";
import { RoomStatus } from "./RoomStatus";
import { RoomVolume } from "./volumes";

export const RoomRow = memo(function RoomRow({ id }: { id: string }): ReactNode {
  const room = useRoom(id);
  if (room === undefined) return null;
  const isPlaying = room.activity === "playing";
  const Icon = isPlaying ? AudioLines : room.present ? Speaker : Unplug;
  return (
    <li className="row room" aria-label={room.name} data-activity={room.activity}>
      <div className="row-title" {...roomDragProps({ room: id })}>
        <span className="tile" data-active={isPlaying || undefined} title={room.description}>
          <Icon />
        </span>
        <h3 title={room.name}>{room.name}</h3>
      </div>
      <RoomVolume room={room} />
      <RoomMenu id={id} name={room.name} present={room.present} />
      <RoomStatus room={room} />
    </li>
  );
});
