import { ArrowLeftRight, Unlink, X } from "lucide-react";
import { useRef, useState, type ReactNode } from "react";
import { channelLabel, pairWarning, type CardState } from "../../../../shared/pairs";
import { Button, IconButton } from "../../../ui/Button";
import { Remarks } from "../../../ui/Remarks";
import { ChannelPicture, PairNumber } from "./ChannelPicture";
import { keyOf, labelOf, proposedDrafts, withPair, type Draft } from "./drafts";

export interface DraftStepProps {
  card: CardState;
  drafts: Draft[];
  onChange: (drafts: Draft[]) => void;
}

function describeSides({ channels }: Draft): string {
  const [left, right] = channels.map(channelLabel);
  return right === undefined ? "Left and right, mixed" : `L: ${left} · R: ${right}`;
}

export function PairsStep({ card, drafts, onChange }: DraftStepProps): ReactNode {
  const [left, setLeft] = useState<string | null>(null);
  const list = useRef<HTMLUListElement>(null);
  const change = (next: Draft[]): void => {
    setLeft(null);
    onChange(next);
  };
  const press = (channel: string): void => {
    if (left === null) setLeft(channel);
    else if (left === channel) setLeft(null);
    else change(withPair(drafts, [left, channel], card));
  };
  const makeMono = (channels: string[]): void =>
    change(channels.reduce((all, channel) => withPair(all, [channel], card), drafts));
  /** For a button that goes with its row, and would take the focus with it. */
  const fromRow = (act: () => void) => (): void => {
    list.current?.focus({ preventScroll: true });
    act();
  };

  return (
    <div className="wizard-columns">
      <div className="wizard-column wizard-sticky">
        <ChannelPicture card={card} drafts={drafts} marked={left ? [left] : []} onPress={press} />
        <div className="picture-hint">
          <p className="soft" aria-live="polite">
            {left === null
              ? "To pair two channels, press the left, then the right."
              : `${channelLabel(left)} is the left. Now press the right.`}
          </p>
          <div className="entry-controls">
            <Button onPress={() => change([])}>Clear</Button>
            {left === null ? (
              <Button onPress={() => change(proposedDrafts(card))}>Usual pairs</Button>
            ) : (
              <Button onPress={() => makeMono([left])}>Make it mono</Button>
            )}
          </div>
        </div>
      </div>
      <ul className="wizard-list entries" aria-label="Pairs" ref={list} tabIndex={-1}>
        {drafts.map((draft, index) => {
          const label = labelOf(draft, card);
          return (
            <li key={keyOf(draft)} className="entry" aria-label={label}>
              <PairNumber index={index} />
              <div className="entry-text">
                <strong>{label}</strong>
                <p className="soft">{describeSides(draft)}</p>
              </div>
              <div className="entry-controls">
                {draft.channels.length === 2 && (
                  <>
                    <IconButton
                      icon={ArrowLeftRight}
                      label={`Swap left and right of ${label}`}
                      onPress={() =>
                        change(
                          drafts.with(index, { ...draft, channels: draft.channels.toReversed() }),
                        )
                      }
                    />
                    <IconButton
                      icon={Unlink}
                      label={`Make two mono rooms of ${label}`}
                      onPress={fromRow(() => makeMono(draft.channels))}
                    />
                  </>
                )}
                <IconButton
                  icon={X}
                  label={`Leave out ${label}`}
                  onPress={fromRow(() => change(drafts.toSpliced(index, 1)))}
                />
              </div>
              <Remarks of={[pairWarning(draft.channels)]} isWarning />
            </li>
          );
        })}
        {drafts.length === 0 && <li className="entry soft">No pairs yet. Each becomes a room.</li>}
      </ul>
    </div>
  );
}
