import { useEffect, useState, type ReactNode } from "react";
import type { PairingMethod, SpeakerState } from "../../../shared/speakers";
import { request } from "../../state/commands";
import { useSpeaker } from "../../state/selectors";
import { showToast } from "../../state/toasts";
import { closeDialog } from "../../state/view";
import { Choices } from "../../ui/Choices";
import { Dialog } from "../../ui/Dialog";
import { TextField } from "../../ui/Fields";
import { useAction } from "../../ui/requests";

const METHODS: Record<PairingMethod, string> = { code: "By code", token: "By token" };

export function PairDialog({ id }: { id: string }): ReactNode {
  const speaker = useSpeaker(id);
  // An attempt that is left behind would keep the speaker from playing.
  useEffect(() => () => void request({ type: "speaker/pair-cancel", speaker: id }), [id]);
  return speaker && <PairForm speaker={speaker} />;
}

function PairForm({
  speaker: { id, name, pairsBy, codeWanted },
}: {
  speaker: SpeakerState;
}): ReactNode {
  const [method, setMethod] = useState(pairsBy[0] ?? "token");
  const [text, setText] = useState("");
  const { refusal, clearRefusal, run } = useAction();
  const field = {
    value: text,
    refusal,
    onChange: (value: string): void => {
      setText(value);
      clearRefusal();
    },
  };
  const done = (): void => {
    closeDialog();
    showToast({ text: `Paired with ${name}` });
  };
  const submit = (): void => {
    if (method === "token") run({ type: "speaker/pair", speaker: id, token: text }, done);
    else if (codeWanted) run({ type: "speaker/pair-code", speaker: id, code: text }, done);
    else run({ type: "speaker/pair", speaker: id });
  };
  const isBeginning = method === "code" && !codeWanted;
  return (
    <Dialog
      title={`Pair with ${name}`}
      action={isBeginning ? "Ask for a code" : "Pair"}
      onAction={submit}
    >
      <p className="soft">
        Once they are paired, neither the speaker nor this computer can be impersonated.
      </p>
      {pairsBy.length > 1 && !codeWanted && (
        <Choices
          isCompact
          label="How to pair"
          choices={pairsBy.map((value) => ({ value, label: METHODS[value] }))}
          value={method}
          onChange={(value) => {
            setMethod(value);
            field.onChange("");
          }}
        />
      )}
      {method === "token" && <TextField {...field} label="Token" placeholder="SP:0…" />}
      {method === "code" && codeWanted && (
        <TextField
          {...field}
          label="Code"
          inputMode="numeric"
          hint={
            codeWanted.message
              ? `The speaker says: ${codeWanted.message}`
              : `The ${codeWanted.digits} digits that it shows, says or has on its label.`
          }
          isFirst
        />
      )}
      {isBeginning && refusal !== null && (
        <p className="field-refusal" role="alert">
          {refusal}
        </p>
      )}
    </Dialog>
  );
}
