import "./fields.css";
import { Check } from "lucide-react";
import type { ReactNode } from "react";
import * as Aria from "react-aria-components";

interface TextFieldProps extends Pick<
  Aria.TextFieldProps,
  "value" | "onChange" | "inputMode" | "type"
> {
  label: string;
  placeholder?: string;
  hint?: string;
  refusal: string | null;
  /** Takes the focus when it appears, with its text selected. */
  isFirst?: boolean;
  /** Sits beside the input: a unit, or a button. */
  children?: ReactNode;
}

function focusAndSelect(input: HTMLInputElement | null): void {
  input?.focus();
  input?.select();
}

export function TextField(props: TextFieldProps): ReactNode {
  const { label, placeholder, hint, refusal, isFirst, children, ...field } = props;
  return (
    <Aria.TextField
      {...field}
      className="field"
      isInvalid={refusal !== null}
      validationBehavior="aria"
    >
      <Aria.Label className="field-label">{label}</Aria.Label>
      <div className="field-line">
        <Aria.Input
          className="input"
          placeholder={placeholder}
          ref={isFirst ? focusAndSelect : undefined}
        />
        {children}
      </div>
      <Aria.FieldError className="field-refusal">
        <span role="alert">{refusal}</span>
      </Aria.FieldError>
      {hint !== undefined && (
        <Aria.Text slot="description" className="field-hint">
          {hint}
        </Aria.Text>
      )}
    </Aria.TextField>
  );
}

export function Switch(props: {
  isSelected: boolean;
  isDisabled?: boolean;
  onChange: (isSelected: boolean) => void;
  children: string;
}): ReactNode {
  return (
    <Aria.Switch {...props} className="switch">
      <span className="switch-track" />
      {props.children}
    </Aria.Switch>
  );
}

export function Checklist(props: {
  label: string;
  choices: { id: string; name: string }[];
  value: string[];
  onChange: (ids: string[]) => void;
}): ReactNode {
  return (
    <Aria.CheckboxGroup className="field" value={props.value} onChange={props.onChange}>
      <Aria.Label className="field-label">{props.label}</Aria.Label>
      <div className="checklist">
        {props.choices.map(({ id, name }) => (
          <Aria.Checkbox key={id} value={id} className="checkbox">
            <Check />
            <span className="truncate">{name}</span>
          </Aria.Checkbox>
        ))}
      </div>
    </Aria.CheckboxGroup>
  );
}
