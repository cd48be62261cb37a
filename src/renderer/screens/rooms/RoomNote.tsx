import { Split, TriangleAlert, Volume1 } from "lucide-react";
import type { ReactNode } from "react";
import type { Command } from "../../../shared/commands";
import { describeBypass, describeCard } from "../../../shared/describe";
import type { RoomState } from "../../../shared/state";
import { send } from "../../state/commands";
import { useAppState } from "../../state/mirror";
import { openDialog } from "../../state/view";
import { TextButton } from "../../ui/Button";
import { SplitWizard } from "../cards/SplitWizard";

/** The one thing most worth saying about a room, if there is any. */
export function RoomNote({ room }: { room: RoomState }): ReactNode {
  const trouble = room.problem ?? describeBypass(room);
  const { card } = room;
  if (trouble !== null) {
    return (
      <p className="row-problem trouble">
        <TriangleAlert />
        {trouble}
      </p>
    );
  }
  if (card === null || (card.muted && room.muted)) return <SplitHint id={room.id} />;
  const fix: Command = card.muted
    ? { type: "mixer/device/mute", kind: "output", device: card.sink, muted: false }
    : { type: "pair/raise-card", card: card.sink };
  return (
    <p className="row-problem soft">
      <Volume1 />
      <span>
        {describeCard(room)}.{" "}
        <TextButton onPress={() => send(fix)}>
          {card.muted ? "Unmute it" : "Move that to the sliders"}
        </TextButton>
      </span>
    </p>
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
