import type { ReactNode } from "react";
import type { Reply } from "../../../../shared/commands";
import type { PairPlan } from "../../../../shared/pairs";
import { useHasMixer } from "../../../state/selectors";
import { Switch } from "../../../ui/Fields";
import { PlanView } from "../PlanView";
import { KEEP_LABEL } from "../card-words";

interface ReviewStepProps {
  reply: Reply<PairPlan> | null;
  keep: boolean;
  onKeep: (keep: boolean) => void;
  isBusy: boolean;
}

export function ReviewStep({ reply, keep, onKeep, isBusy }: ReviewStepProps): ReactNode {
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
  return reply.ok ? <PlanView plan={reply.value}>{choice}</PlanView> : choice;
}
