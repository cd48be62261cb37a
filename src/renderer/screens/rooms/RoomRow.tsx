import { AudioLines, Speaker, TriangleAlert, Unplug } from "lucide-react";
import { memo, type ReactNode } from "react";
import { describeActivity, describeFormat } from "../../../shared/describe";
import { useRoom } from "../../state/selectors";
import { VolumeControl } from "../../ui/VolumeControl";
import { roomDragProps } from "./drag";
import { RoomMenu } from "./RoomMenu";
import { volumeCommands } from "./volume-commands";

export const RoomRow = memo(function RoomRow({ id }: { id: string }): ReactNode {
  const room = useRoom(id);
  if (room === undefined) return null;
  const isPlaying = room.activity === "playing";
  const Icon = isPlaying ? AudioLines : room.present ? Speaker : Unplug;
  const activity = describeActivity(room);
  const details = [
    ...(room.delayMs > 0 ? [`${room.delayMs} ms delay`] : []),
    ...(room.present ? [describeFormat(room.streamFormat ?? room.outputFormat)] : []),
  ];
  return (
    <li className="row room" aria-label={room.name} data-activity={room.activity}>
      <div className="row-title" {...roomDragProps({ room: id })}>
        <span className="tile" data-active={isPlaying || undefined} title={room.description}>
          <Icon />
        </span>
        <h3 title={room.name}>{room.name}</h3>
      </div>
      <VolumeControl
        name={room.name}
        volume={room.volume}
        muted={room.muted}
        isIdle={!room.present}
        {...volumeCommands(id)}
      />
      <RoomMenu id={id} name={room.name} present={room.present} />
      <p className="row-status">
        <span className={isPlaying ? "playing truncate" : "truncate"} title={activity}>
          {activity}
        </span>
        <span className="details">{details.join(" · ")}</span>
      </p>
      {room.problem !== null && (
        <p className="row-problem trouble">
          <TriangleAlert />
          {room.problem}
        </p>
      )}
    </li>
  );
});
