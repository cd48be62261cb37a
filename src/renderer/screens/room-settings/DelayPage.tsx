import { Play, Square } from "lucide-react";
import { useState, type ReactNode } from "react";
import { MAX_DELAY_MS } from "../../../shared/fields";
import type { RoomState } from "../../../shared/state";
import { attempt } from "../../state/commands";
import { useSharedState } from "../../state/mirror";
import { Button } from "../../ui/Button";
import { Checklist } from "../../ui/Fields";
import { NumberField } from "../../ui/NumberField";
import { Setting } from "../../ui/Setting";
import { useHeld } from "../../ui/useHeld";
import { DelayTrim } from "../tuning/DelayTrim";
import { playClicks, useClickingIds } from "./clicks";

export function DelayPage({ room }: { room: RoomState }): ReactNode {
  const { id } = room;
  // Held, so that quick presses add up before the core has answered the first.
  const delay = useHeld(room.delayMs, (delayMs) =>
    attempt({ type: "room/delay", room: id, delayMs }),
  );
  const nudge = (stepMs: number): ReactNode => (
    <Button
      aria-label={`${stepMs < 0 ? "−" : "+"}${Math.abs(stepMs)} ms`}
      onPress={() => delay.change(Math.max(0, Math.min(MAX_DELAY_MS, delay.value + stepMs)))}
    >
      {stepMs < 0 ? "−" : "+"}
      {Math.abs(stepMs)}
    </Button>
  );
  return (
    <>
      <div>
        <Setting
          title="This speaker sounds late"
          hint="An amplifier or Bluetooth can hold sound back. Say by how much, and this room gets its sound that much earlier."
        />
        <div className="nudges">
          {nudge(-10)}
          {nudge(-1)}
          <NumberField
            label="Sounds late by"
            unit="ms"
            value={delay.value}
            toCommand={(delayMs) => ({ type: "room/delay", room: id, delayMs })}
          />
          {nudge(1)}
          {nudge(10)}
        </div>
      </div>
      <DelayTrim id={id} delayTrimUs={room.delayTrimUs} />
      <ClickTrack room={room} />
    </>
  );
}

function ClickTrack({ room }: { room: RoomState }): ReactNode {
  const others = useSharedState(({ rooms }) =>
    rooms.flatMap(({ id, name, present }) => (present && id !== room.id ? { id, name } : [])),
  );
  const clicking = useClickingIds();
  const [chosen, setChosen] = useState(clicking.filter((id) => id !== room.id));
  const isClicking = clicking.length > 0;
  const playWith = (ids: string[]): void =>
    playClicks([room.id, ...ids.filter((id) => others.some((other) => other.id === id))]);
  const choose = (ids: string[]): void => {
    setChosen(ids);
    if (isClicking) playWith(ids);
  };
  return (
    <div className="field">
      <Setting
        title="Tune it by ear"
        hint="Stand between this room and another, and nudge until two clicks become one."
      >
        <Button
          variant={isClicking ? "plain" : "primary"}
          isDisabled={!room.present && !isClicking}
          onPress={() => (isClicking ? playClicks([]) : playWith(chosen))}
        >
          {isClicking ? <Square /> : <Play />}
          {isClicking ? "Stop clicks" : "Play clicks"}
        </Button>
      </Setting>
      {others.length > 0 && (
        <Checklist label="Also click in" choices={others} value={chosen} onChange={choose} />
      )}
    </div>
  );
}
