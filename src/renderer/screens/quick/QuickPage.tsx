import { LouderQuestion } from "../../shell/LouderQuestion";
import { useAppState } from "../../state/mirror";
import { AppPlace, AppVolume } from "../apps/AppRow";
import { ComputerPlace } from "../apps/ComputerPlace";
import { DeviceVolume } from "../devices/DeviceRow";
import { useLastingAppIds } from "../now-playing/PlayingSection";
import "./quick.css";
import { AppWindow, Laptop, Layers, Speaker } from "lucide-react";
import { memo, type ReactNode } from "react";
import { SendingAlerts } from "../../shell/HouseAlerts";
import { Toasts } from "../../shell/Toasts";
import { send } from "../../state/commands";
import { useIdsOn } from "../../state/layout";
import { useGroup, useHasMixer, useRoom } from "../../state/selectors";
import { Button } from "../../ui/Button";
import { NowPlaying } from "../now-playing/NowPlaying";
import { useShownEntryIds } from "../now-playing/selectors";
import { GroupVolume, RoomVolume } from "../rooms/volumes";

/** The whole page of the small window that the tray opens. */
export function QuickPage(): ReactNode {
  const here = useAppState(({ mixer }) => mixer.playsHere?.id);
  const hasMixer = useHasMixer();
  const groupIds = useIdsOn("groups", "pinned", "plain").filter((id) => id !== here);
  const pinnedIds = useIdsOn("rooms", "pinned");
  const allIds = useIdsOn("rooms", "pinned", "plain");
  // Until something is pinned or grouped, every room has its slider here.
  const hasChosen = useAppState(({ groups }) => groups.length > 0) || pinnedIds.length > 0;
  const roomIds = (hasChosen ? pinnedIds : allIds).filter((id) => id !== here);
  const entryIds = useShownEntryIds();
  const appIds = useLastingAppIds();
  return (
    <div className="quick">
      <main>
        <SendingAlerts />
        {entryIds.map((id) => (
          <NowPlaying key={id} id={id} />
        ))}
        <ul>
          {hasMixer && <QuickComputer />}
          {appIds.map((id) => (
            <QuickApp key={id} id={id} />
          ))}
          {groupIds.map((id) => (
            <QuickGroup key={id} id={id} />
          ))}
          {roomIds.map((id) => (
            <QuickRoom key={id} id={id} />
          ))}
        </ul>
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
      <LouderQuestion />
      <Toasts />
    </div>
  );
}

function QuickComputer(): ReactNode {
  const place = useAppState(({ mixer }) => mixer.playsHere);
  const group = useGroup(place?.id ?? "");
  const room = useRoom(place?.id ?? "");
  const output = useAppState(({ mixer }) => mixer.outputs.find(({ id }) => id === place?.id));
  return (
    <li className="quick-computer" aria-label="This computer">
      <h2>
        <Laptop />
        <span>This computer</span>
        <ComputerPlace />
      </h2>
      {group && <GroupVolume group={group} />}
      {room && <RoomVolume room={room} />}
      {output && <DeviceVolume device={output} hasMeter />}
    </li>
  );
}

const QuickApp = memo(function QuickApp({ id }: { id: string }): ReactNode {
  const app = useAppState(({ mixer }) => mixer.apps.find((stream) => stream.id === id));
  if (app === undefined) return null;
  return (
    <li aria-label={app.name}>
      <h2>
        <AppWindow />
        <span className="truncate">{app.name}</span>
        <AppPlace app={app} isBrief />
      </h2>
      <AppVolume app={app} />
    </li>
  );
});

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
