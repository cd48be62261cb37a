import type { ReactNode } from "react";
import type { SoundSettingsChange, SoundSettingsPreview } from "../../../shared/sound-settings";
import { closeDialog } from "../../state/view";
import { Button } from "../../ui/Button";
import { FileEdits } from "../../ui/FileEdits";
import { Remarks } from "../../ui/Remarks";
import { Sheet } from "../../ui/Sheet";
import { refusalOf, useAction, useAnswer } from "../../ui/requests";

interface WriteDialogProps {
  title: string;
  action: string;
  /** Null while there is too little to preview. */
  change: SoundSettingsChange | null;
  /** Its children make the change, so it keeps its size while the preview comes and goes. */
  isEditor?: boolean;
  children: ReactNode;
}

/** Shows the text that a change of settings would write, and writes it on request. */
export function WriteDialog(props: WriteDialogProps): ReactNode {
  const { change } = props;
  const { reply, isCurrent } = useAnswer(change && { type: "sound-settings/preview", change });
  const { run, isBusy, refusal } = useAction();
  const canWrite = reply?.ok && reply.value.edits.length > 0;
  return (
    <Sheet
      title={props.title}
      size={props.isEditor ? "medium" : undefined}
      isBusy={isBusy}
      refusal={refusalOf(reply) ?? refusal}
      onSubmit={() => {
        if (change && isCurrent) run({ type: "sound-settings/apply", change }, closeDialog);
      }}
      buttons={
        <>
          <Button onPress={closeDialog} isDisabled={isBusy}>
            Cancel
          </Button>
          <Button
            variant="primary"
            type="submit"
            isDisabled={!canWrite || !isCurrent}
            isPending={isBusy}
          >
            {props.action}
          </Button>
        </>
      }
    >
      {props.children}
      {reply?.ok && reply.value.edits.length > 0 ? (
        <Preview {...reply.value} />
      ) : (
        <p className="preview-placeholder soft">
          {props.isEditor
            ? "The text of a change appears here before it is written."
            : "No file changes."}
        </p>
      )}
    </Sheet>
  );
}

function Preview({ edits, warnings, restartNeeded }: SoundSettingsPreview): ReactNode {
  return (
    <>
      <Remarks of={warnings} isWarning />
      <FileEdits edits={edits} />
      {restartNeeded && (
        <Remarks of={["This counts from the sound server's next start. Nothing restarts now"]} />
      )}
    </>
  );
}
