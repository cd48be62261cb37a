import type { ReactNode } from "react";
import { closeDialog } from "../../state/view";
import { Button } from "../../ui/Button";
import { Sheet } from "../../ui/Sheet";
import { useAction } from "../../ui/requests";

export function RestartDialog(): ReactNode {
  const { run, isBusy, refusal } = useAction();
  return (
    <Sheet
      title="Restart the sound server?"
      isBusy={isBusy}
      refusal={refusal}
      onSubmit={() => run({ type: "sound-settings/restart" }, closeDialog)}
      buttons={
        <>
          <Button onPress={closeDialog} isDisabled={isBusy}>
            Cancel
          </Button>
          <Button variant="primary" type="submit" isPending={isBusy}>
            Restart
          </Button>
        </>
      }
    >
      <p className="soft">
        All sound on this computer stops for a moment, calls included. Rooms come back by
        themselves; some other apps must be started again.
      </p>
    </Sheet>
  );
}
