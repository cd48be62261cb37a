import {
  Pause,
  Play,
  Repeat,
  Repeat1,
  RotateCcw,
  RotateCw,
  Shuffle,
  SkipBack,
  SkipForward,
  Square,
  type LucideIcon,
} from "lucide-react";
import type { ReactNode } from "react";
import type { NowPlayingState, RepeatMode, TransportControl } from "../../../shared/now-playing";
import { send } from "../../state/commands";
import { IconButton } from "../../ui/Button";

const NEXT_REPEAT: Record<RepeatMode, RepeatMode> = { off: "all", all: "one", one: "off" };
const JUMP_MS = 10_000;

/** Only what the server offers is drawn. */
export function Transport({ entry }: { entry: NowPlayingState }): ReactNode {
  const { id: target, playing, shuffle, repeat } = entry;
  const offers = (control: TransportControl): boolean => entry.controls.includes(control);
  const button = (
    control: "previous" | "next" | "play" | "pause" | "stop",
    icon: LucideIcon,
    label: string,
  ): ReactNode =>
    offers(control) && (
      <IconButton
        icon={icon}
        label={label}
        data-control={control}
        onPress={() => send({ type: `transport/${control}`, target })}
      />
    );
  const jump = (offsetMs: number, icon: LucideIcon, label: string): ReactNode =>
    offers("seek-by") &&
    !offers("seek") && (
      <IconButton
        icon={icon}
        label={label}
        onPress={() => send({ type: "transport/seek-by", target, offsetMs })}
      />
    );
  return (
    <div className="transport">
      {offers("shuffle") && (
        <IconButton
          icon={Shuffle}
          label="Shuffle"
          aria-pressed={shuffle}
          data-on={shuffle || undefined}
          onPress={() => send({ type: "transport/shuffle", target, enabled: !shuffle })}
        />
      )}
      {button("previous", SkipBack, "Previous")}
      {jump(-JUMP_MS, RotateCcw, "Back 10 seconds")}
      {playing ? button("pause", Pause, "Pause") : button("play", Play, "Play")}
      {playing && button("stop", Square, "Stop")}
      {jump(JUMP_MS, RotateCw, "Forward 10 seconds")}
      {button("next", SkipForward, "Next")}
      {offers("repeat") && (
        <IconButton
          icon={repeat === "one" ? Repeat1 : Repeat}
          label={`Repeat: ${repeat}`}
          data-on={repeat !== "off" || undefined}
          onPress={() => send({ type: "transport/repeat", target, mode: NEXT_REPEAT[repeat] })}
        />
      )}
    </div>
  );
}
