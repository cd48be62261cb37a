import type { ReactNode } from "react";
import type { PairPlan, PlannedPair } from "../../../shared/pairs";
import { useHasMixer } from "../../state/selectors";
import { FileEdits } from "../../ui/FileEdits";
import { Remarks } from "../../ui/Remarks";
import { ChannelTags } from "./ChannelTags";

function describeAction({ action, kept, channels }: PlannedPair): string {
  if (action === "remove") return "Removed";
  if (action === "create") return channels.length === 1 ? "Mono" : "";
  return kept ? "Kept" : "Not kept";
}

/** What a change would do. `children` go between the pairs and the files. */
export function PlanView({ plan, children }: { plan: PairPlan; children?: ReactNode }): ReactNode {
  const sparesFiles = useHasMixer() && plan.edits.length === 0;
  return (
    <>
      <ul className="planned-pairs entries" aria-label="Pairs">
        {plan.pairs.map((pair) => (
          <li key={pair.sink}>
            <ChannelTags channels={pair.channels} />
            <strong>{pair.name}</strong>
            <span className="soft">{describeAction(pair)}</span>
          </li>
        ))}
      </ul>
      <Remarks of={plan.warnings} isWarning />
      {children}
      <FileEdits edits={plan.edits} />
      <Remarks of={sparesFiles ? ["No file of the sound server changes"] : []} />
    </>
  );
}
