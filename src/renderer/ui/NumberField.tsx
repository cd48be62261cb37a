import "./fields.css";
import { useId, useState, type ReactNode } from "react";
import type { Command } from "../../shared/commands";
import { request } from "../state/commands";

interface NumberFieldProps {
  label: string;
  unit: string;
  value: number;
  toCommand: (value: number) => Command;
}

/** Shows the core's number. What is typed applies on Enter or on leaving, or is refused in place. */
export function NumberField({ label, unit, value, toCommand }: NumberFieldProps): ReactNode {
  const [draft, setDraft] = useState<{ text: string; over: number; refusal?: string } | null>(null);
  // A draft lasts until the core's number changes, by this field or otherwise.
  if (draft !== null && draft.over !== value) setDraft(null);
  const refusalId = useId();

  const apply = async (): Promise<void> => {
    if (draft === null) return;
    const typed = draft.text.trim().replace(",", ".").replace("−", "-");
    const reply = await request(toCommand(typed === "" ? NaN : Number(typed)));
    if (!reply.ok) setDraft((now) => (now === draft ? { ...draft, refusal: reply.error } : now));
  };
  const isRefused = draft?.refusal !== undefined;
  return (
    <>
      <span className="number-field">
        <input
          className="input"
          inputMode="decimal"
          aria-label={unit === "" ? label : `${label}, in ${unit}`}
          aria-invalid={isRefused}
          aria-describedby={isRefused ? refusalId : undefined}
          data-invalid={isRefused || undefined}
          value={draft?.text ?? value}
          onChange={({ target }) => setDraft({ text: target.value, over: value })}
          onBlur={() => void apply()}
          onKeyDown={({ key }) => key === "Enter" && void apply()}
        />
        <span className="soft" aria-hidden>
          {unit}
        </span>
      </span>
      {isRefused && (
        <p id={refusalId} className="field-refusal number-refusal" role="alert">
          {draft.refusal}
        </p>
      )}
    </>
  );
}
