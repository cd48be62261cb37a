import { useState, type ReactNode } from "react";
import type {
  EffectiveValue,
  SoundSettingReport,
  SoundSettingValue,
} from "../../../shared/sound-settings";
import { openDialog } from "../../state/view";
import { Button } from "../../ui/Button";
import { Choices } from "../../ui/Choices";
import { Checklist } from "../../ui/Fields";
import { Remarks } from "../../ui/Remarks";
import { WriteDialog } from "./WriteDialog";

const UNSET = "unset";

export function SettingRow({ setting }: { setting: SoundSettingReport }): ReactNode {
  const { label, help, value, effective, overriddenBy, notes } = setting;
  return (
    <li className="entry sound-setting" aria-label={label}>
      <div className="entry-text">
        <h3>
          {label}
          {overriddenBy && <span className="badge trouble">Overridden</span>}
          {!overriddenBy && value !== null && <span className="badge">Set here</span>}
        </h3>
        <p className="soft">{help}</p>
      </div>
      <Button
        aria-label={`Change ${label}`}
        onPress={() => openDialog(<SettingDialog setting={setting} />)}
      >
        Change…
      </Button>
      <div className="effective-values">
        {withoutRepeats(effective).map(({ scope, text, origin }) => (
          <p key={scope}>
            <strong>{text}</strong>
            {scope !== null && ` for ${scope}`}
            <span className="soft"> · </span>
            <span className={origin ? "file-path soft" : "soft"}>
              {origin ? `${origin.file}, line ${origin.line}` : "built in"}
            </span>
          </p>
        ))}
      </div>
      <Remarks of={notes} isWarning={overriddenBy !== null} />
    </li>
  );
}

/** One value for all apps, where they all have the same from the same place. */
function withoutRepeats(values: EffectiveValue[]): EffectiveValue[] {
  const distinct = new Set(values.map(({ text, origin }) => JSON.stringify([text, origin])));
  return distinct.size === 1 && values[0] ? [{ ...values[0], scope: null }] : values;
}

function SettingDialog({ setting }: { setting: SoundSettingReport }): ReactNode {
  const { key, label, help, multiple } = setting;
  const [value, setValue] = useState<SoundSettingValue | null>(setting.value);
  // The command line can set values that are not on offer here.
  const unlisted = [setting.value ?? []]
    .flat()
    .filter((own) => !setting.choices.some((choice) => choice.value === own));
  const choices = [...setting.choices, ...unlisted.map((own) => ({ value: own, label: `${own}` }))];
  return (
    <WriteDialog title={label} action="Write" change={{ [key]: value }} isEditor>
      <p className="soft">{help}</p>
      {multiple ? (
        <div className="rate-choices">
          <Checklist
            label="Tick none for the system default"
            choices={choices.map((choice) => ({ id: String(choice.value), name: choice.label }))}
            value={Array.isArray(value) ? value.map(String) : []}
            onChange={(ids) =>
              setValue(ids.length > 0 ? ids.map(Number).toSorted((a, b) => a - b) : null)
            }
          />
        </div>
      ) : (
        <Choices
          label={label}
          isCompact
          choices={[
            { value: UNSET, label: "System default" },
            ...choices.map((choice) => ({ ...choice, value: String(choice.value) })),
          ]}
          value={String(value ?? UNSET)}
          onChange={(id) =>
            setValue(choices.find((choice) => String(choice.value) === id)?.value ?? null)
          }
        />
      )}
    </WriteDialog>
  );
}
