import {
  AudioLines,
  KeyRound,
  Layers,
  Pencil,
  Settings2,
  SlidersHorizontal,
  Trash2,
  TriangleAlert,
  Wifi,
  WifiOff,
} from "lucide-react";
import { memo, type ReactNode } from "react";
import { describeFormat } from "../../../shared/describe";
import {
  describeSpeaker,
  isWithinReach,
  waitsToBeTaken,
  type SpeakerState,
} from "../../../shared/speakers";
import { send } from "../../state/commands";
import { useSpeaker } from "../../state/selectors";
import { openDialog } from "../../state/view";
import { TextButton } from "../../ui/Button";
import { MenuItem, MenuSeparator, OptionsMenu } from "../../ui/Menu";
import { SleepItem } from "../home/SleepDialog";
import { TimerBadges } from "../home/TimerBadges";
import { RenameDialog } from "../rooms/dialogs";
import { dragProps } from "../rooms/drag";
import { NewGroupDialog } from "../rooms/groups/NewGroupDialog";
import { SpeakerVolume } from "../rooms/volumes";
import { EqDialog } from "../tuning/EqDialog";
import { ForgetSpeakerDialog, TakeDialog } from "./dialogs";
import { PairDialog } from "./PairDialog";
import { SpeakerSettings } from "./SpeakerSettings";

export const SpeakerRow = memo(function SpeakerRow({ id }: { id: string }): ReactNode {
  const speaker = useSpeaker(id);
  if (speaker === undefined) return null;
  const { name, activity, problem } = speaker;
  const plays = speaker.hearing.heard;
  const Icon = plays ? AudioLines : activity === "absent" ? WifiOff : Wifi;
  const status = describeSpeaker(speaker);
  const tone = plays ? "playing" : isWithinReach(speaker) ? "" : "trouble";
  return (
    <li className="row" aria-label={name}>
      <div className="row-title" {...dragProps({ kind: "speakers", id })}>
        <span className="tile" data-active={plays || undefined} title={speaker.model ?? undefined}>
          <Icon />
        </span>
        <h3 title={name}>{name}</h3>
      </div>
      <SpeakerVolume speaker={speaker} />
      <SpeakerMenu speaker={speaker} />
      <p className="row-status">
        <span className={`${tone} truncate`} title={status}>
          {status}
        </span>
        {speaker.encrypted === false && (
          <span className="badge trouble" title="Others on this network can listen in">
            not encrypted
          </span>
        )}
        <TimerBadges id={id} quietHours={speaker.quietHours} />
        <span className="details">
          <NextStep speaker={speaker} />
        </span>
      </p>
      {problem !== null && (
        <p className="row-problem trouble">
          <TriangleAlert />
          {problem}
        </p>
      )}
    </li>
  );
});

/** What mends it, or else its format. */
function NextStep({ speaker }: { speaker: SpeakerState }): ReactNode {
  const { id, name, activity, streamFormat } = speaker;
  if (waitsToBeTaken(speaker))
    return (
      <TextButton onPress={() => openDialog(<TakeDialog id={id} name={name} />)}>
        Take it…
      </TextButton>
    );
  if (activity === "unapproved" && speaker.pairsBy.length > 0) {
    return <TextButton onPress={() => openDialog(<PairDialog id={id} />)}>Pair…</TextButton>;
  }
  if ((activity === "absent" || activity === "unavailable") && speaker.url !== null) {
    return (
      <TextButton onPress={() => send({ type: "speaker/check", target: id })}>Try again</TextButton>
    );
  }
  return streamFormat && describeFormat(streamFormat);
}

function SpeakerMenu({ speaker: { id, name, pairsBy } }: { speaker: SpeakerState }): ReactNode {
  const rename = (): void =>
    openDialog(
      <RenameDialog
        name={name}
        toCommand={(next) => ({ type: "speaker/rename", speaker: id, name: next })}
      />,
    );
  return (
    <OptionsMenu of={name}>
      <MenuItem icon={Pencil} onAction={rename}>
        Rename…
      </MenuItem>
      <MenuItem icon={Settings2} onAction={() => openDialog(<SpeakerSettings id={id} />)}>
        Settings…
      </MenuItem>
      <MenuItem icon={SlidersHorizontal} onAction={() => openDialog(<EqDialog id={id} />)}>
        Tone and EQ…
      </MenuItem>
      <MenuItem
        icon={KeyRound}
        isDisabled={pairsBy.length === 0}
        onAction={() => openDialog(<PairDialog id={id} />)}
      >
        Pair…
      </MenuItem>
      <MenuItem icon={Layers} onAction={() => openDialog(<NewGroupDialog firstRoom={id} />)}>
        Start a group…
      </MenuItem>
      <SleepItem id={id} name={name} />
      <MenuSeparator />
      <MenuItem
        icon={Trash2}
        isDanger
        onAction={() => openDialog(<ForgetSpeakerDialog id={id} name={name} />)}
      >
        Forget…
      </MenuItem>
    </OptionsMenu>
  );
}
