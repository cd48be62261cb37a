import type { ReactNode } from "react";
import type { GroupState, RoomState } from "../../../shared/state";
import { attempt, send } from "../../state/commands";
import { useHasMixer } from "../../state/selectors";
import { VolumeControl } from "../../ui/VolumeControl";

interface VolumeHandlers {
  onVolume: (volume: number) => Promise<unknown>;
  onMute: (muted: boolean) => void;
}

function volumeCommands(target: string): VolumeHandlers {
  return {
    onVolume: (volume) => attempt({ type: "volume/set", target, volume }),
    onMute: (muted) => send({ type: "mute/set", target, muted }),
  };
}

export function isOutOfReach({ present, activity }: RoomState): boolean {
  return !present || activity === "off" || activity === "split";
}

export function RoomVolume({ room, name }: { room: RoomState; name?: string }): ReactNode {
  const { volumeControl, maxVolume, deviceCeiling } = room.settings;
  const isOut = isOutOfReach(room);
  const hasMeter = useHasMixer() && !isOut;
  return (
    <VolumeControl
      name={name ?? room.name}
      volume={volumeControl === "fixed" ? null : room.volume}
      muted={room.muted}
      limit={Math.min(maxVolume, volumeControl === "device" ? (deviceCeiling ?? 100) : 100)}
      meter={hasMeter ? { kind: "rooms", id: room.id } : undefined}
      isIdle={isOut}
      {...volumeCommands(room.id)}
    />
  );
}

export function GroupVolume({ group }: { group: GroupState }): ReactNode {
  const hasMeter = useHasMixer();
  return (
    <VolumeControl
      name={`${group.name} group`}
      volume={group.level}
      muted={group.muted}
      meter={hasMeter ? { kind: "groups", id: group.id } : undefined}
      {...volumeCommands(group.id)}
    />
  );
}
