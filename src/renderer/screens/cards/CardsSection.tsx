import "../../ui/entries.css";
import "./cards.css";
import { ArrowLeftRight, Split, Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import type { CardState, PairState } from "../../../shared/pairs";
import { useAppState } from "../../state/mirror";
import { useHasMixer } from "../../state/selectors";
import { openDialog } from "../../state/view";
import { Button } from "../../ui/Button";
import { Switch } from "../../ui/Fields";
import { MenuItem, OptionsMenu } from "../../ui/Menu";
import { Remarks } from "../../ui/Remarks";
import { Section } from "../../ui/Section";
import { ChangeDialog } from "./ChangeDialog";
import { ChannelTags } from "./ChannelTags";
import { SplitWizard } from "./SplitWizard";
import { canSplit, describeCard, KEEP_LABEL } from "./card-words";

export function CardsSection(): ReactNode {
  const cards = useAppState((state) => state.cards);
  return (
    <Section
      title="Cards and their pairs"
      action={
        cards.some(canSplit) && (
          <Button variant="quiet" onPress={() => openDialog(<SplitWizard />)}>
            <Split />
            Split a card
          </Button>
        )
      }
    >
      {cards.map((card) => (
        <SplitCard key={card.id} card={card} />
      ))}
      {cards.length === 0 && (
        <p className="card entry soft">
          No card here has more than two channels. Plug in a surround card or a studio interface,
          and each pair of its channels can be a room.
        </p>
      )}
    </Section>
  );
}

function SplitCard({ card }: { card: CardState }): ReactNode {
  const canKeep = useHasMixer();
  return (
    <article className="card entries split-card" aria-label={card.name}>
      <div className="entry">
        <div className="entry-text">
          <h3>{card.name}</h3>
          <p className="soft">{describeCard(card)}</p>
        </div>
        {canSplit(card) && (
          <Button onPress={() => openDialog(<SplitWizard cardId={card.id} />)}>
            {card.pairs.length === 0 ? "Split…" : "Add pairs…"}
          </Button>
        )}
        <Remarks of={card.notes} />
      </div>
      {card.pairs.length > 0 && (
        <ul className="card-pairs">
          {card.pairs.map((pair) => (
            <PairRow key={pair.sink} cardId={card.id} pair={pair} />
          ))}
        </ul>
      )}
      {card.pairs.some(({ owner }) => owner === "roomtone") && (
        <div className="entry">
          {canKeep && (
            <Switch isSelected={card.kept} onChange={(keep) => askToKeep(card, keep)}>
              {KEEP_LABEL}
            </Switch>
          )}
          <div className="entry-controls">
            <Button variant="quiet" onPress={() => askToUnsplit(card)}>
              Unsplit…
            </Button>
          </div>
        </div>
      )}
    </article>
  );
}

function PairRow({ cardId, pair }: { cardId: string; pair: PairState }): ReactNode {
  const isOurs = pair.owner === "roomtone";
  return (
    <li className="entry" aria-label={pair.name}>
      <ChannelTags channels={pair.channels} />
      <div className={pair.present ? "entry-text" : "entry-text soft"}>
        {pair.name}
        {!isOurs && <p className="soft">Made outside Roomtone, and left alone</p>}
      </div>
      {isOurs && (
        <div className="entry-controls">
          {pair.kept && <span className="badge">Kept</span>}
          <OptionsMenu of={`the pair ${pair.name}`}>
            {pair.channels.length === 2 && (
              <MenuItem
                icon={ArrowLeftRight}
                isDisabled={!pair.present}
                onAction={() => askToSwap(cardId, pair)}
              >
                Swap left and right…
              </MenuItem>
            )}
            <MenuItem icon={Trash2} isDanger onAction={() => askToRemove(pair)}>
              Remove…
            </MenuItem>
          </OptionsMenu>
        </div>
      )}
      <Remarks of={[pair.problem]} isWarning />
    </li>
  );
}

function askToKeep({ id, name }: CardState, keep: boolean): void {
  openDialog(
    <ChangeDialog
      title={keep ? `Keep the pairs of ${name}?` : `Stop keeping the pairs of ${name}?`}
      action={keep ? "Keep" : "Stop keeping"}
      change={{ type: "pair/keep", card: id, keep }}
    >
      {keep
        ? "They go into your sound server's config, so other apps have them even when Roomtone is not running."
        : "They leave your sound server's config. Roomtone still makes them whenever it runs."}
    </ChangeDialog>,
  );
}

function askToUnsplit({ id, name }: CardState): void {
  openDialog(
    <ChangeDialog
      title={`Unsplit ${name}?`}
      action="Unsplit"
      change={{ type: "pair/unsplit", card: id }}
    >
      The pairs that Roomtone made on this card go, and their rooms with them.
    </ChangeDialog>,
  );
}

function askToSwap(card: string, { name, channels }: PairState): void {
  openDialog(
    <ChangeDialog
      title={`Swap left and right in ${name}?`}
      action="Swap"
      change={{ type: "pair/apply", card, pairs: [{ channels: channels.toReversed() }] }}
    >
      For speakers that are wired the other way round. It stays the same room.
    </ChangeDialog>,
  );
}

function askToRemove({ room, sink, name }: PairState): void {
  openDialog(
    <ChangeDialog
      title={`Remove ${name}?`}
      action="Remove"
      change={{ type: "pair/remove", room: room ?? sink }}
    >
      The room goes, and its channels are free for another pair.
    </ChangeDialog>,
  );
}
