import { Cable } from "lucide-react";
import type { ReactNode } from "react";
import type { CardState } from "../../../../shared/pairs";
import { count } from "../../../../shared/words";
import { Button } from "../../../ui/Button";
import { Choices } from "../../../ui/Choices";
import { EmptyState } from "../../../ui/Section";
import { canSplit, describeCard } from "../card-words";
import { ChannelPicture } from "./ChannelPicture";

interface CardStepProps {
  cards: CardState[];
  chosen: CardState | undefined;
  onChoose: (id: string) => void;
  onProfile: (profile: string) => void;
  isBusy: boolean;
}

export function CardStep({ cards, chosen, onChoose, ...offer }: CardStepProps): ReactNode {
  if (cards.length === 0) {
    return (
      <EmptyState icon={Cable} title="No card to split">
        Plug in a surround card or a studio interface, and it appears here.
      </EmptyState>
    );
  }
  return (
    <div className="wizard-columns">
      <div className="wizard-column">
        <Choices
          label="Card"
          value={chosen?.id ?? null}
          onChange={onChoose}
          choices={cards.map((card) => ({
            value: card.id,
            label: card.name,
            detail: describeCard(card),
            isDisabled: !canSplit(card),
          }))}
        />
        {chosen && chosen.widerProfiles.length > 0 && <ProfileOffer card={chosen} {...offer} />}
      </div>
      {chosen && <ChannelPicture card={chosen} drafts={[]} />}
    </div>
  );
}

function ProfileOffer(
  props: { card: CardState } & Pick<CardStepProps, "onProfile" | "isBusy">,
): ReactNode {
  return (
    <section className="wizard-list entries" aria-label="Wider profiles">
      <div className="entry">
        <div className="entry-text">
          <h4>This card has more channels than it shows</h4>
          <p className="soft">
            Switch its profile to use them. Its sound stops for a moment, and Roomtone chooses the
            profile again whenever the card is plugged in.
          </p>
        </div>
      </div>
      {props.card.widerProfiles.map(({ name, description, channelCount }) => (
        <div key={name} className="entry">
          <div className="entry-text">
            {description}
            {channelCount !== null && <p className="soft">{count(channelCount, "channel")}</p>}
          </div>
          <Button
            aria-label={`Switch to ${description}`}
            isPending={props.isBusy}
            onPress={() => props.onProfile(name)}
          >
            Switch
          </Button>
        </div>
      ))}
    </section>
  );
}
