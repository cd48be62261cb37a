import { useState, type ReactNode } from "react";
import type { RoomState } from "../../../shared/state";
import { duration } from "../../../shared/words";
import { send } from "../../state/commands";
import { attemptGuarded } from "../../state/louder";
import { useSharedState } from "../../state/mirror";
import { Button } from "../../ui/Button";
import { Select } from "../../ui/Select";
import { Setting } from "../../ui/Setting";
import { RoomAmplifiers } from "../home/Amplifiers";

const AWAKE_SECONDS = [0, 60, 300, 900, 1800, 3600, 4 * 3600, 24 * 3600];

function describeAwake(seconds: number): string {
  return seconds === 0 ? "Off" : `For ${duration(seconds)}`;
}

export function OutputPage({ room, reopen }: { room: RoomState; reopen: () => void }): ReactNode {
  const { keepAwakeSeconds } = room.settings;
  // The command line can set any time.
  const times = [...new Set([...AWAKE_SECONDS, keepAwakeSeconds])].sort((a, b) => a - b);
  return (
    <>
      <div className="setting-words">
        <h3>{room.present ? "Plays through" : "Unplugged. It last played through"}</h3>
        <p className="sink-name">
          {room.description} <code className="soft">{room.sink}</code>
        </p>
      </div>
      <ChangeOutput room={room} />
      <Setting
        title="Keep awake"
        hint="Streams silence after the music, for an amplifier that pops or dozes. When off, the output is released after a few seconds."
      >
        <Select
          label="Keep awake"
          choices={times.map((seconds) => ({ id: String(seconds), name: describeAwake(seconds) }))}
          value={String(keepAwakeSeconds)}
          onChange={(seconds) =>
            send({ type: "room/keep-awake", room: room.id, seconds: Number(seconds) })
          }
        />
      </Setting>
      <RoomAmplifiers roomId={room.id} onClosed={reopen} />
    </>
  );
}

function ChangeOutput({ room }: { room: RoomState }): ReactNode {
  const outputs = useSharedState(({ rooms, offRooms, cards }) =>
    [...offRooms, ...rooms]
      .filter(({ id, present }) => present && id !== room.id)
      .filter(({ sink }) => !cards.some((card) => card.sink === sink && card.pairs.length > 0))
      .map(({ id, name, description, activity }) => ({
        id,
        name: description,
        note: activity === "off" ? "Free" : name === description ? undefined : name,
        displaces: activity === "off" ? null : name,
      })),
  );
  const [chosenId, setChosenId] = useState<string | null>(null);
  const chosen = outputs.find(({ id }) => id === chosenId);
  const move = async (to: string): Promise<void> => {
    if (await attemptGuarded({ type: "room/move", room: room.id, to })) setChosenId(null);
  };
  return (
    <div className="field">
      <Setting
        title="Change output"
        hint="The room keeps its name, its connection and its place in the music."
      />
      {outputs.length === 0 ? (
        <p className="placeholder">No other output is plugged in.</p>
      ) : (
        <div className="field-line">
          <Select
            label="New output"
            placeholder="Choose an output"
            choices={outputs}
            value={chosen?.id ?? null}
            onChange={setChosenId}
          />
          <Button
            variant="primary"
            isDisabled={!chosen}
            onPress={() => chosen && void move(chosen.id)}
          >
            Move
          </Button>
        </div>
      )}
      {chosen?.displaces && (
        <p className="field-hint">
          {chosen.displaces} plays there now. It gets this room’s old output, and is switched off.
        </p>
      )}
    </div>
  );
}
