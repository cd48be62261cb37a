import { Pencil, Plus, X } from "lucide-react";
import { useState, type ReactNode } from "react";
import type { AppRule, AppRulesReport } from "../../../shared/sound-settings";
import { useAppState } from "../../state/mirror";
import { openDialog } from "../../state/view";
import { Button, IconButton } from "../../ui/Button";
import { Choices } from "../../ui/Choices";
import { Switch, TextField } from "../../ui/Fields";
import { MenuButton, MenuItem } from "../../ui/Menu";
import { Remarks } from "../../ui/Remarks";
import { WriteDialog } from "./WriteDialog";

/** No sink's name has a space. */
const DEFAULT_OUTPUT = "default output";

/** The names of the rooms and groups that an app can play in, by sink name. */
function usePlaces(): Map<string, string> {
  const rooms = useAppState((state) => state.rooms);
  const groups = useAppState((state) => state.groups);
  return new Map([...rooms, ...groups].flatMap(({ sink, name }) => (sink ? [[sink, name]] : [])));
}

export function AppRules({ report }: { report: AppRulesReport }): ReactNode {
  const places = usePlaces();
  return (
    <section className="card entries" aria-label={report.label}>
      <div className="entry sound-setting">
        <div className="entry-text">
          <h3>{report.label}</h3>
          <p className="soft">{report.help}</p>
        </div>
        <Button onPress={() => openDialog(<RuleDialog report={report} />)}>
          <Plus />
          Add rule
        </Button>
        <Remarks of={report.notes} isWarning />
      </div>
      {report.rules.map((rule) => (
        <div key={rule.app} className="entry">
          <div className="entry-text">
            <strong>{rule.app}</strong>
            <p className="soft">
              Plays in {rule.sink ? (places.get(rule.sink) ?? rule.sink) : "the default output"}
              {rule.blockVolume && ", and cannot change the volume of outputs"}
            </p>
          </div>
          <div className="entry-controls">
            <IconButton
              icon={Pencil}
              label={`Change the rule for ${rule.app}`}
              onPress={() => openDialog(<RuleDialog report={report} existing={rule} />)}
            />
            <IconButton
              icon={X}
              label={`Remove the rule for ${rule.app}`}
              onPress={() => askToRemove(rule, report.rules)}
            />
          </div>
        </div>
      ))}
    </section>
  );
}

function askToRemove(rule: AppRule, all: AppRule[]): void {
  openDialog(
    <WriteDialog
      title={`Remove the rule for ${rule.app}?`}
      action="Remove"
      change={{ appRules: all.filter((other) => other !== rule) }}
    >
      <p className="soft">It is then treated like any other app.</p>
    </WriteDialog>,
  );
}

function RuleDialog(props: { report: AppRulesReport; existing?: AppRule }): ReactNode {
  const { report, existing } = props;
  const [rule, setRule] = useState(existing ?? { app: "", sink: null, blockVolume: false });
  const places = usePlaces();
  if (existing?.sink && !places.has(existing.sink)) places.set(existing.sink, existing.sink);

  const streams = useAppState((state) => state.mixer.apps);
  const running = [...new Set(streams.map(({ name }) => name))];

  const appRules = existing
    ? report.rules.map((other) => (other === existing ? rule : other))
    : [...report.rules, rule];
  const isComplete = rule.app.trim() !== "" && (rule.sink !== null || rule.blockVolume);
  return (
    <WriteDialog
      title={existing ? `Rule for ${existing.app}` : "New app rule"}
      action="Write"
      change={isComplete ? { appRules } : null}
      isEditor
    >
      <TextField
        label="App"
        placeholder="Firefox"
        hint="Its name as mixers show it, or the name of its program."
        value={rule.app}
        onChange={(app) => setRule({ ...rule, app })}
        refusal={null}
        isFirst
      >
        {running.length > 0 && (
          <MenuButton button={<Button>Running apps…</Button>}>
            {running.map((app) => (
              <MenuItem key={app} onAction={() => setRule({ ...rule, app })}>
                {app}
              </MenuItem>
            ))}
          </MenuButton>
        )}
      </TextField>
      <div className="field">
        <span className="field-label" aria-hidden>
          Plays in
        </span>
        <Choices
          label="Plays in"
          isCompact
          choices={[
            { value: DEFAULT_OUTPUT, label: "The default output" },
            ...Array.from(places, ([value, label]) => ({ value, label })),
          ]}
          value={rule.sink ?? DEFAULT_OUTPUT}
          onChange={(sink) => setRule({ ...rule, sink: sink === DEFAULT_OUTPUT ? null : sink })}
        />
      </div>
      <div>
        <Switch
          isSelected={rule.blockVolume}
          isDisabled={report.blockVolumeUnavailable !== null && !existing?.blockVolume}
          onChange={(blockVolume) => setRule({ ...rule, blockVolume })}
        >
          Keep it from changing volumes
        </Switch>
        <Remarks of={[report.blockVolumeUnavailable]} />
      </div>
    </WriteDialog>
  );
}
