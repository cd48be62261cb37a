import "./fields.css";
import "./menu.css";
import { Check, ChevronDown } from "lucide-react";
import type { ReactNode } from "react";
import * as Aria from "react-aria-components";

export interface Choice {
  id: string;
  name: string;
  /** A word or two beside the name, in the list only. */
  note?: string;
  isDisabled?: boolean;
}

interface SelectProps {
  label: string;
  choices: Choice[];
  value: string | null;
  placeholder?: string;
  onChange: (id: string) => void;
}

export function Select({ label, choices, value, placeholder, onChange }: SelectProps): ReactNode {
  return (
    <Aria.Select
      className="select"
      aria-label={label}
      placeholder={placeholder}
      value={value}
      onChange={(id) => id !== null && id !== value && onChange(String(id))}
      disabledKeys={choices.filter((choice) => choice.isDisabled).map(({ id }) => id)}
    >
      <Aria.Button className="button plain">
        <Aria.SelectValue className="truncate">
          {({ selectedText, isPlaceholder }) => (isPlaceholder ? placeholder : selectedText)}
        </Aria.SelectValue>
        <ChevronDown />
      </Aria.Button>
      <Aria.Popover className="popover" placement="bottom start" offset={4}>
        <Aria.ListBox className="menu">
          {choices.map(({ id, name, note }) => (
            <Aria.ListBoxItem key={id} id={id} className="menu-item choice" textValue={name}>
              <Check />
              <span className="truncate" title={name}>
                {name}
              </span>
              {note !== undefined && <small className="soft">{note}</small>}
            </Aria.ListBoxItem>
          ))}
        </Aria.ListBox>
      </Aria.Popover>
    </Aria.Select>
  );
}
