import { Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { describeActivity } from "../../../shared/describe";
import type { RoomState } from "../../../shared/state";
import { send } from "../../state/commands";
import { useAppState } from "../../state/mirror";
import { openDialog } from "../../state/view";
import { Button, IconButton } from "../../ui/Button";
import { Fold } from "../../ui/Fold";
import { ForgetDialog } from "./dialogs";

export function OffRooms({ defaultExpanded }: { defaultExpanded?: boolean }): ReactNode {
  const rooms = useAppState((state) => state.offRooms);
  if (rooms.length === 0) return null;
  return (
    <Fold
      id={defaultExpanded ? "all-off" : "off-rooms"}
      title={`Switched off (${rooms.length})`}
      defaultExpanded={defaultExpanded}
    >
      <ul className="card row-list">
        {rooms.map((room) => (
          <OffRoom key={room.id} room={room} />
        ))}
      </ul>
    </Fold>
  );
}

function OffRoom({ room }: { room: RoomState }): ReactNode {
  const { id, name } = room;
  return (
    <li className="off-room" aria-label={name}>
      <div>
        <h3 className="truncate" title={name}>
          {name}
        </h3>
        <p className="soft">
          {describeActivity(room)}
          {!room.present && ", and unplugged"}
        </p>
      </div>
      {!room.present && (
        <IconButton
          icon={Trash2}
          label={`Forget ${name}`}
          onPress={() => openDialog(<ForgetDialog id={id} name={name} />)}
        />
      )}
      <Button onPress={() => send({ type: "room/enable", room: id, enabled: true })}>
        Switch on
      </Button>
    </li>
  );
}
