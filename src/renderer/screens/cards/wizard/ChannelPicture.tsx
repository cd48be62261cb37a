import "./picture.css";
import { Armchair, Lock, Speaker } from "lucide-react";
import type { ReactNode } from "react";
import { ToggleButton, Toolbar } from "react-aria-components";
import { channelLabel, shortChannelLabel, type CardState } from "../../../../shared/pairs";
import { keyOf, type Draft } from "./drafts";
import { cableBetween, fitsRoom, placeOf } from "./speaker-places";

/** How many picture.css has. */
const HUES = 6;
/** With more channels than this, labels are cut to what differs. */
const UNCROWDED = 16;

interface ChannelPictureProps {
  card: CardState;
  drafts: Draft[];
  /** The channels that are picked, or sounding. */
  marked?: string[];
  /** Only channels that are in a draft can be pressed, to be heard. */
  isListening?: boolean;
  /** Without it, the picture is only to be looked at. */
  onPress?: (channel: string) => void;
}

export function PairNumber({ index }: { index: number }): ReactNode {
  return (
    <span className="pair-number" data-hue={index % HUES}>
      {index + 1}
    </span>
  );
}

/** A surround card as speakers around a chair, and any other as a panel of jacks. */
export function ChannelPicture(props: ChannelPictureProps): ReactNode {
  const { card, drafts, onPress } = props;
  const isRoom = fitsRoom(card.channels);
  return (
    <div className="channel-picture" inert={!onPress} data-listening={props.isListening}>
      <Toolbar className={isRoom ? "speaker-room" : "jack-panel"} aria-label="Channels">
        {isRoom && <Cables drafts={drafts} />}
        {isRoom && <Armchair className="listener" />}
        {card.channels.map((channel, index) => (
          <Channel key={index} {...props} channel={channel} isSpeaker={isRoom} />
        ))}
      </Toolbar>
    </div>
  );
}

function Cables({ drafts }: { drafts: Draft[] }): ReactNode {
  return (
    <svg className="cables" viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden>
      {drafts.map((draft, index) => {
        const [from, to] = draft.channels.map(placeOf);
        if (!from || !to) return null;
        return <path key={keyOf(draft)} d={cableBetween(from, to)} data-hue={index % HUES} />;
      })}
    </svg>
  );
}

function Channel(props: ChannelPictureProps & { channel: string; isSpeaker: boolean }): ReactNode {
  const { card, drafts, channel, isSpeaker } = props;
  const index = drafts.findIndex(({ channels }) => channels.includes(channel));
  const pair = drafts[index]?.channels;
  const side = pair?.length === 1 ? "mono" : pair?.[0] === channel ? "left" : "right";
  const isFree = card.proposed.some(({ channels }) => channels.includes(channel));
  const holder = card.pairs.find(({ channels }) => channels.includes(channel));
  const use = pair ? `${side} of pair ${index + 1}` : isFree ? "not used" : "not available";
  const label = `${channelLabel(channel)}, ${holder ? `in ${holder.name}` : use}`;
  const isCrowded = card.channels.length > UNCROWDED;
  const role = `${isCrowded ? "" : index + 1}${side.charAt(0).toUpperCase()}`;
  const name = shortChannelLabel(channel);
  const place = isSpeaker ? placeOf(channel) : undefined;
  return (
    <ToggleButton
      className="channel"
      style={place && { left: `${place.x}%`, top: `${place.y}%` }}
      data-hue={pair ? index % HUES : undefined}
      aria-label={label}
      isSelected={props.marked?.includes(channel) ?? false}
      isDisabled={!isFree || (props.isListening && !pair)}
      onChange={() => props.onPress?.(channel)}
    >
      <span className="channel-body" title={label}>
        {!isFree ? <Lock /> : isSpeaker ? <Speaker /> : <span className="jack-hole" />}
        {pair && <span className="channel-role">{role}</span>}
      </span>
      <span className="channel-name">{isCrowded ? name.replace("AUX", "") : name}</span>
    </ToggleButton>
  );
}
