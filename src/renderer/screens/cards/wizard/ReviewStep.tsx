import type { ReactNode } from "react";
import type { Reply } from "../../../../shared/commands";
import type { PairPlan } from "../../../../shared/pairs";
import { useHasMixer } from "../../../state/selectors";
import { Switch } from "../../../ui/Fields";
import { PlanView } from "../PlanView";
import { KEEP_LABEL } from "../card-words";
import { ComputerChoice } from "./ComputerChoice";

interface ReviewStepProps {
  reply: Reply<PairPlan> | null;
  keep: boolean;
  onKeep: (keep: boolean) => void;
  /** For this computer's sound. Null until the user has chosen. */
  place: string | null;
  onPlace: (place: string) => void;
  isBusy: boolean;
}

export function ReviewStep(props: ReviewStepProps): ReactNode {
  const { reply, keep, onKeep, place, onPlace, isBusy } = props;
  const canKeep = useHasMixer();
  if (reply === null) return null;
  const choice = canKeep && (
    <div className="keep-choice">
      <Switch isSelected={keep} onChange={onKeep} isDisabled={isBusy}>
        {KEEP_LABEL}
      </Switch>
      <p className="soft">
        Roomtone brings these rooms back whenever it runs. Keeping also writes them into your sound
        server's config, so other apps have them when it does not.
      </p>
    </div>
  );
  // Keeping may be the very thing that is refused, so the switch stays.
  if (!reply.ok) return choice;
  return (
    <PlanView plan={reply.value}>
      {canKeep && <ComputerChoice plan={reply.value} chosen={place} onChoose={onPlace} />}
      {choice}
    </PlanView>
  );
}
