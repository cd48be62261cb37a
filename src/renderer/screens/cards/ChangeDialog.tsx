import type { ReactNode } from "react";
import type { PairChange } from "../../../shared/pairs";
import { closeDialog } from "../../state/view";
import { Button } from "../../ui/Button";
import { Sheet } from "../../ui/Sheet";
import { refusalOf, useAction, useAnswer } from "../../ui/requests";
import { PlanView } from "./PlanView";

interface ChangeDialogProps {
  title: string;
  action: string;
  change: PairChange;
  children: string;
}

/** Shows all that a change of pairs would do, and makes it on request. */
export function ChangeDialog({ title, action, change, children }: ChangeDialogProps): ReactNode {
  const { reply } = useAnswer({ type: "pair/preview", change });
  const { run, isBusy, refusal } = useAction();
  return (
    <Sheet
      title={title}
      isBusy={isBusy}
      refusal={refusal ?? refusalOf(reply)}
      onSubmit={() => run(change, closeDialog)}
      buttons={
        <>
          <Button onPress={closeDialog} isDisabled={isBusy}>
            Cancel
          </Button>
          <Button variant="primary" type="submit" isDisabled={!reply?.ok} isPending={isBusy}>
            {action}
          </Button>
        </>
      }
    >
      <p className="soft">{children}</p>
      {reply?.ok && <PlanView plan={reply.value} />}
    </Sheet>
  );
}
