import type { ReactNode } from "react";
import { hasMutedMembers, limitOfRoom } from "../../../shared/describe";
import { isWithinReach, type SpeakerState } from "../../../shared/speakers";
import type { GroupState, RoomState } from "../../../shared/state";
import { quietLimitOf } from "../../../shared/timers";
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
  const { volumeControl } = room.settings;
  const isOut = isOutOfReach(room);
  const hasMeter = useHasMixer() && !isOut;
  return (
    <VolumeControl
      name={name ?? room.name}
      volume={volumeControl === "fixed" ? null : room.volume}
      muted={room.muted}
      limit={limitOfRoom(room)}
      meter={hasMeter ? { kind: "rooms", id: room.id } : undefined}
      isIdle={isOut}
      {...volumeCommands(room.id)}
    />
  );
}

export function SpeakerVolume({
  speaker,
  name,
}: {
  speaker: SpeakerState;
  name?: string;
}): ReactNode {
  return (
    <VolumeControl
      name={name ?? speaker.name}
      volume={speaker.volume}
      muted={speaker.muted}
      limit={Math.min(speaker.maxVolume, quietLimitOf(speaker.quietHours))}
      isIdle={!isWithinReach(speaker)}
      {...volumeCommands(speaker.id)}
    />
  );
}

export function GroupVolume({ group }: { group: GroupState }): ReactNode {
  const hasMeter = useHasMixer();
  return (
    <VolumeControl
      name={`${group.name} group`}
      volume={group.level}
      muted={group.muted || hasMutedMembers(group)}
      meter={hasMeter ? { kind: "groups", id: group.id } : undefined}
      {...volumeCommands(group.id)}
      {...(hasMutedMembers(group) && {
        onMute: () => send({ type: "group/unmute", group: group.id }),
      })}
    />
  );
}
