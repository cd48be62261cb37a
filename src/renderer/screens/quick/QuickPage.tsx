import "./quick.css";
import { Layers, Speaker } from "lucide-react";
import { memo, type ReactNode } from "react";
import { Toasts } from "../../shell/Toasts";
import { send } from "../../state/commands";
import { useIdsOn } from "../../state/layout";
import { useGroup, useRoom } from "../../state/selectors";
import { Button } from "../../ui/Button";
import { NowPlaying } from "../now-playing/NowPlaying";
import { useShownEntryIds } from "../now-playing/selectors";
import { GroupVolume, RoomVolume } from "../rooms/volumes";

/** The whole page of the small window that the tray opens. */
export function QuickPage(): ReactNode {
  const groupIds = useIdsOn("groups", "pinned", "plain");
  const roomIds = useIdsOn("rooms", "pinned");
  const entryIds = useShownEntryIds();
  return (
    <div className="quick">
      <main>
        {entryIds.map((id) => (
          <NowPlaying key={id} id={id} isNamed />
        ))}
        {groupIds.length + roomIds.length === 0 ? (
          <p className="quick-empty soft">
            Groups and pinned rooms have their sliders here. Open Roomtone to make a group or pin a
            room.
          </p>
        ) : (
          <ul>
            {groupIds.map((id) => (
              <QuickGroup key={id} id={id} />
            ))}
            {roomIds.map((id) => (
              <QuickRoom key={id} id={id} />
            ))}
          </ul>
        )}
      </main>
      <footer>
        <h1>
          <img src="icon.svg" alt="" width={18} height={18} draggable={false} />
          Quick control
        </h1>
        <Button variant="quiet" onPress={() => send({ type: "app/show" })}>
          Open Roomtone
        </Button>
      </footer>
      <Toasts />
    </div>
  );
}

const QuickGroup = memo(function QuickGroup({ id }: { id: string }): ReactNode {
  const group = useGroup(id);
  if (group === undefined) return null;
  return (
    <li aria-label={group.name}>
      <h2>
        <Layers />
        <span className="truncate">{group.name}</span>
      </h2>
      <GroupVolume group={group} />
    </li>
  );
});

const QuickRoom = memo(function QuickRoom({ id }: { id: string }): ReactNode {
  const room = useRoom(id);
  if (room === undefined) return null;
  return (
    <li aria-label={room.name}>
      <h2>
        <Speaker />
        <span className="truncate">{room.name}</span>
        {!room.present && <span className="badge trouble">Unplugged</span>}
      </h2>
      <RoomVolume room={room} />
    </li>
  );
});
