import { CircleHelp } from "lucide-react";
import type { ReactNode } from "react";
import { describeDoubt } from "../../shared/describe";
import type { RoomState } from "../../shared/state";
import { send } from "../state/commands";
import { useAppState } from "../state/mirror";
import { Banner } from "../ui/Banner";
import { Button } from "../ui/Button";

/** Asks about each output that looks just like the output of an unplugged room. */
export function WhichRoom(): ReactNode {
  const offRooms = useAppState((state) => state.offRooms);
  return offRooms.map((room) => room.mightBe.length > 0 && <Question key={room.id} room={room} />);
}

function Question({ room }: { room: RoomState }): ReactNode {
  const all = [...useAppState((state) => state.rooms), ...useAppState((state) => state.offRooms)];
  const answer = (is: string | null): void => send({ type: "room/identify", room: room.id, is });
  const channels = room.outputFormat.channels === 1 ? ["1"] : ["1", "2"];
  return (
    <Banner icon={CircleHelp} title={describeDoubt(room, all)}>
      <p>
        {room.description} is in a new place, and nothing tells it from another of its kind. It
        stays silent until you answer.
      </p>
      <div className="banner-choices">
        <Button onPress={() => send({ type: "pair/test", card: room.id, channels })}>
          Play a tone
        </Button>
        {all
          .filter(({ id }) => room.mightBe.includes(id))
          .map(({ id, name }) => (
            <Button key={id} variant="primary" onPress={() => answer(id)}>
              It is {name}
            </Button>
          ))}
        <Button onPress={() => answer(null)}>It is a new room</Button>
      </div>
    </Banner>
  );
}
