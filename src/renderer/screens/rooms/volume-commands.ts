import { attempt, send } from "../../state/commands";

interface VolumeHandlers {
  onVolume: (volume: number) => Promise<unknown>;
  onMute: (muted: boolean) => void;
}

/** Connects a `VolumeControl` to a room or a group. */
export function volumeCommands(target: string): VolumeHandlers {
  return {
    onVolume: (volume) => attempt({ type: "volume/set", target, volume }),
    onMute: (muted) => send({ type: "mute/set", target, muted }),
  };
}
