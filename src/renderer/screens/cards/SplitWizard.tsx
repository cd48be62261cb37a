import { useHasMixer } from "../../state/selectors";
import "../../ui/entries.css";
import "./cards.css";
import { followChoice } from "./wizard/ComputerChoice";
import "./wizard/wizard.css";
import { useState, type ReactNode } from "react";
import type { PairChange } from "../../../shared/pairs";
import { count } from "../../../shared/words";
import { useAppState } from "../../state/mirror";
import { showToast } from "../../state/toasts";
import { closeDialog } from "../../state/view";
import { Button } from "../../ui/Button";
import { Sheet } from "../../ui/Sheet";
import { StepHeading, StepList } from "../../ui/Steps";
import { refusalOf, useAction, useAnswer } from "../../ui/requests";
import { canSplit } from "./card-words";
import { CardStep } from "./wizard/CardStep";
import { NamesStep } from "./wizard/NamesStep";
import { PairsStep } from "./wizard/PairsStep";
import { ReviewStep } from "./wizard/ReviewStep";
import { HEADINGS, STEPS, type Step } from "./wizard/steps";
import { nameRefusal, proposedDrafts, requestsOf, type Draft } from "./wizard/drafts";

export function SplitWizard({ cardId }: { cardId?: string }): ReactNode {
  const cards = useAppState((state) => state.cards);
  const hasMixer = useHasMixer();
  const [chosenId, setChosenId] = useState(cardId ?? cards.find(canSplit)?.id ?? null);
  const [step, setStep] = useState<Step>("Card");
  const [drafts, setDrafts] = useState<Draft[]>([]);
  const [draftedFor, setDraftedFor] = useState("");
  const [keep, setKeep] = useState(false);
  const [place, setPlace] = useState<string | null>(null);
  const [profileSwitches, setProfileSwitches] = useState(0);
  const { run, isBusy, refusal, clearRefusal } = useAction();

  const card = cards.find(({ id, present }) => id === chosenId && present);
  const pairs = requestsOf(drafts);
  const change: PairChange = { type: "pair/apply", card: chosenId ?? "", pairs, keep };
  const preview = useAnswer(step === "Review" ? { type: "pair/preview", change } : null);

  const isComplete = {
    Card: card !== undefined && card.proposed.length > 0,
    Pairs: drafts.length > 0,
    Names: drafts.every((draft) => nameRefusal(draft, drafts) === null),
    Review: preview.isCurrent && preview.reply?.ok,
  }[step];

  const move = (by: number): void => {
    clearRefusal();
    setStep(STEPS[STEPS.indexOf(step) + by] ?? step);
  };
  const edit = (next: Draft[]): void => {
    clearRefusal();
    setDrafts(next);
  };
  const proceed = (): void => {
    if (!card || !isComplete) return;
    if (step === "Review") {
      return run(change, (plan) => {
        closeDialog();
        showToast({ text: `Made ${count(plan.pairs.length, "room")}` });
        if (hasMixer) void followChoice(plan, place);
      });
    }
    // A name that is taken is refused here, where it can be changed.
    if (step === "Names") {
      return run({ type: "pair/preview", change: { ...change, keep: false } }, () => move(1));
    }
    const offer = JSON.stringify([card.id, card.proposed]);
    if (step === "Card" && offer !== draftedFor) {
      setDraftedFor(offer);
      setDrafts(proposedDrafts(card));
      setKeep(card.kept);
    }
    move(1);
  };

  const isGone = !card && step !== "Card";
  return (
    <Sheet
      title={card && step !== "Card" ? `Split ${card.name}` : "Split a card into rooms"}
      header={<StepList steps={STEPS} current={step} />}
      size="large"
      isBusy={isBusy}
      refusal={
        refusal ??
        (isGone ? "The card is unplugged. Plug it in to go on" : refusalOf(preview.reply))
      }
      onSubmit={proceed}
      buttons={
        <>
          <Button variant="quiet" onPress={closeDialog} isDisabled={isBusy}>
            Cancel
          </Button>
          {step !== "Card" && (
            <Button onPress={() => move(-1)} isDisabled={isBusy}>
              Back
            </Button>
          )}
          <Button
            variant="primary"
            type="submit"
            isDisabled={!card || !isComplete}
            isPending={isBusy}
          >
            {step === "Review" ? `Make ${count(drafts.length, "room")}` : "Next"}
          </Button>
        </>
      }
    >
      {/* A new heading takes the focus, which the button of a profile loses as it goes. */}
      <StepHeading key={`${step} ${profileSwitches}`}>{HEADINGS[step]}</StepHeading>
      {step === "Card" && (
        <CardStep
          cards={cards}
          chosen={card}
          onChoose={setChosenId}
          isBusy={isBusy}
          onProfile={(profile) =>
            run({ type: "pair/profile", card: change.card, profile }, () =>
              setProfileSwitches(profileSwitches + 1),
            )
          }
        />
      )}
      {card && step === "Pairs" && <PairsStep card={card} drafts={drafts} onChange={edit} />}
      {card && step === "Names" && <NamesStep card={card} drafts={drafts} onChange={edit} />}
      {step === "Review" && (
        <ReviewStep
          reply={preview.reply}
          keep={keep}
          onKeep={setKeep}
          place={place}
          onPlace={setPlace}
          isBusy={isBusy}
        />
      )}
    </Sheet>
  );
}
