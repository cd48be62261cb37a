import { useRef, useState } from "react";
import type { Command } from "../../shared/commands";
import { request } from "../state/commands";

interface CommandField {
  /** Props for a `TextField`. */
  field: { value: string; onChange: (value: string) => void; refusal: string | null };
  submit: () => void;
}

/** Text that becomes a command. The core is the only judge of it; its refusal shows at the field. */
export function useCommandField(
  initial: string,
  toCommand: (text: string) => Command,
  onApplied?: () => void,
): CommandField {
  const [value, setValue] = useState(initial);
  const [refusal, setRefusal] = useState<string | null>(null);
  const isSending = useRef(false);

  const onChange = (text: string): void => {
    setValue(text);
    setRefusal(null);
  };
  const submit = async (): Promise<void> => {
    if (isSending.current) return;
    isSending.current = true;
    const reply = await request(toCommand(value));
    isSending.current = false;
    setRefusal(reply.ok ? null : reply.error);
    if (reply.ok) onApplied?.();
  };
  return { field: { value, onChange, refusal }, submit: () => void submit() };
}
