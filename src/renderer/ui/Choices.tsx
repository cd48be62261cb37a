import "./choices.css";
import type { ReactNode } from "react";
import { Radio, RadioGroup } from "react-aria-components";

interface ChoicesProps<Value> {
  label: string;
  choices: { value: Value; label: string; detail?: string; isDisabled?: boolean }[];
  value: Value | null;
  onChange: (value: Value) => void;
  /** Side by side, for short labels with no detail. */
  isCompact?: boolean;
}

/** One of a few, all in view. */
export function Choices<Value extends string>(props: ChoicesProps<Value>): ReactNode {
  return (
    <RadioGroup
      className="option-list"
      data-compact={props.isCompact || undefined}
      aria-label={props.label}
      value={props.value}
      onChange={(value) => props.onChange(value as Value)}
    >
      {props.choices.map(({ value, label, detail, isDisabled }) => (
        <Radio key={value} className="option" value={value} isDisabled={isDisabled}>
          <span>
            {detail === undefined ? label : <strong>{label}</strong>}
            {detail !== undefined && <small className="soft">{detail}</small>}
          </span>
        </Radio>
      ))}
    </RadioGroup>
  );
}
