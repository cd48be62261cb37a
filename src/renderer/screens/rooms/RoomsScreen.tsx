import "./rooms.css";
import { Radio, Speaker } from "lucide-react";
import type { ReactNode } from "react";
import { send } from "../../state/commands";
import { useAppState } from "../../state/mirror";
import { useGroupIds, useNetwork, useRoomIds } from "../../state/selectors";
import { showScreen } from "../../state/view";
import { Banner } from "../../ui/Banner";
import { Button } from "../../ui/Button";
import { EmptyState, Section } from "../../ui/Section";
import { useRoomDrop } from "./drag";
import { GroupList } from "./groups/GroupList";
import { OffRooms } from "./OffRooms";
import { RoomRow } from "./RoomRow";

export function RoomsScreen(): ReactNode {
  const roomIds = useRoomIds();
  const groupIds = useGroupIds();
  if (roomIds.length === 0 && groupIds.length === 0) return <NoRooms />;
  return (
    <>
      <NextStep />
      <div className={groupIds.length > 0 ? "rooms-layout wide" : "rooms-layout"}>
        <GroupList ids={groupIds} />
        <RoomList ids={roomIds} />
      </div>
    </>
  );
}

function RoomList({ ids }: { ids: string[] }): ReactNode {
  const drop = useRoomDrop(
    ({ fromGroup }) => fromGroup !== undefined,
    ({ room, fromGroup }) => {
      if (fromGroup !== undefined) send({ type: "group/remove", group: fromGroup, rooms: [room] });
    },
  );
  return (
    <Section title="Rooms">
      {ids.length === 0 ? (
        <NoRooms />
      ) : (
        <>
          <ul className="card row-list" {...drop}>
            {ids.map((id) => (
              <RoomRow key={id} id={id} />
            ))}
          </ul>
          <OffRooms />
        </>
      )}
    </Section>
  );
}

function NoRooms(): ReactNode {
  const someAreOff = useAppState((state) => state.offRooms.length > 0);
  return (
    <>
      <EmptyState icon={Speaker} title={someAreOff ? "Every room is switched off" : "No rooms yet"}>
        {someAreOff
          ? "Switch one on below, or plug in another output."
          : "Each sound output of this computer appears here as a room: a sound card, a USB DAC, a Bluetooth speaker."}
      </EmptyState>
      <OffRooms defaultExpanded />
    </>
  );
}

/** Shown until a server has been seen or named. */
function NextStep(): ReactNode {
  const { serverUrl, mdns, problem } = useNetwork();
  const isWaiting = useAppState(
    ({ demo, rooms }) =>
      !demo && rooms.some((room) => room.present) && rooms.every((room) => room.server === null),
  );
  if (!isWaiting || serverUrl !== null || problem !== null) return null;
  return (
    <Banner
      icon={Radio}
      title="Ready for a music server"
      action={<Button onPress={() => showScreen("server")}>Enter an address</Button>}
    >
      <p>
        {mdns
          ? "Open Music Assistant: it finds these rooms by itself, and lists them as players."
          : "Discovery is switched off, so enter the address of Music Assistant."}{" "}
        Any server that works with Sendspin will do.
      </p>
    </Banner>
  );
}
