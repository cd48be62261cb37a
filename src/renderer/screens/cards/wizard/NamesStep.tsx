import { AudioLines, Play } from "lucide-react";
import { useRef, useState, type ReactNode } from "react";
import { request } from "../../../state/commands";
import { Button } from "../../../ui/Button";
import { TextField } from "../../../ui/Fields";
import { Remarks } from "../../../ui/Remarks";
import { ChannelPicture, PairNumber } from "./ChannelPicture";
import type { DraftStepProps } from "./PairsStep";
import { keyOf, labelOf, nameRefusal } from "./drafts";

interface Tone {
  index: number;
  /** Why it was not heard. Null while it plays. */
  refusal: string | null;
}

export function NamesStep({ card, drafts, onChange }: DraftStepProps): ReactNode {
  const list = useRef<HTMLUListElement>(null);
  const [tone, setTone] = useState<Tone | null>(null);
  const sounding = tone?.refusal === null ? drafts[tone.index] : undefined;

  const play = async (index: number): Promise<void> => {
    const channels = drafts[index]?.channels;
    if (!channels) return;
    const started: Tone = { index, refusal: null };
    setTone(started);
    const reply = await request({ type: "pair/test", card: card.id, channels });
    const ended = reply.ok ? null : { index, refusal: reply.error };
    setTone((latest) => (latest === started ? ended : latest));
  };
  const pressChannel = (channel: string): void => {
    const index = drafts.findIndex(({ channels }) => channels.includes(channel));
    list.current?.querySelectorAll("input")[index]?.focus();
    void play(index);
  };

  return (
    <div className="wizard-columns">
      <div className="wizard-column wizard-sticky">
        <ChannelPicture
          card={card}
          drafts={drafts}
          marked={sounding?.channels}
          isListening
          onPress={pressChannel}
        />
        <p className="picture-hint soft">
          Press a pair to hear a quiet tone, left then right, and name the room that sounded.
        </p>
      </div>
      <ul className="wizard-list entries" aria-label="Pairs" ref={list}>
        {drafts.map((draft, index) => (
          <li key={keyOf(draft)} className="entry pair-naming">
            <PairNumber index={index} />
            <TextField
              label={labelOf(draft, card)}
              placeholder={draft.proposedName ?? "Room name"}
              value={draft.name}
              onChange={(name) => onChange(drafts.with(index, { ...draft, name }))}
              refusal={nameRefusal(draft, drafts)}
            >
              <Button
                variant={draft === sounding ? "primary" : "plain"}
                aria-label={`Hear ${labelOf(draft, card)}`}
                onPress={() => void play(index)}
              >
                {draft === sounding ? <AudioLines /> : <Play />}
                Hear
              </Button>
            </TextField>
            {tone?.index === index && tone.refusal !== null && (
              <div role="alert">
                <Remarks of={[tone.refusal]} isWarning />
              </div>
            )}
          </li>
        ))}
      </ul>
    </div>
  );
}
