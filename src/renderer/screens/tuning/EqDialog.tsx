import "./eq.css";
import { Download, Mic, Plus, Upload } from "lucide-react";
import { useState, type ReactNode } from "react";
import type { RoomCorrection } from "../../../shared/calibration";
import { describeBalance, describeDecibels } from "../../../shared/describe-eq";
import {
  FLAT,
  MAX_FILTERS,
  MAX_TONE_DB,
  type Eq,
  type EqChanges,
  type Filter,
} from "../../../shared/eq";
import { headroomDb, isFlat } from "../../../shared/eq-response";
import { request, send } from "../../state/commands";
import { attemptGuarded } from "../../state/louder";
import { useHasMixer, useRoom, useSpeaker } from "../../state/selectors";
import { closeDialog } from "../../state/view";
import { Button, TextButton } from "../../ui/Button";
import { Copyable } from "../../ui/Copyable";
import { Switch } from "../../ui/Fields";
import { FileButton, type TextFile } from "../../ui/FileButton";
import { Remarks } from "../../ui/Remarks";
import { useAnswer } from "../../ui/requests";
import { Sheet } from "../../ui/Sheet";
import { SliderField } from "../../ui/Slider";
import { useHeld } from "../../ui/useHeld";
import { CorrectionWizard } from "./CorrectionWizard";
import { EqCurve } from "./EqCurve";
import { FilterList } from "./FilterList";

/** Where new filters go, so that their handles do not hide each other. */
const NEW_HZ = [1000, 100, 300, 3000, 50, 8000, 170, 550, 1700, 5000];

/** A change that replaces much at once, and what was there before. */
interface Replacement {
  what: string;
  before: Eq;
  notes: string[];
}

/** For a room or a speaker. Every change applies at once. */
export function EqDialog(props: { id: string }): ReactNode {
  const room = useRoom(props.id);
  const speaker = useSpeaker(props.id);
  const member = room ?? speaker;
  return (
    member && (
      <EqSheet
        {...props}
        name={member.name}
        eq={member.eq}
        apps={room?.apps.map(({ name }) => name) ?? []}
      />
    )
  );
}

function EqSheet(props: { id: string; name: string; eq: Eq; apps: string[] }): ReactNode {
  const { id, name, eq, apps } = props;
  const change = (changes: EqChanges): Promise<boolean> =>
    attemptGuarded({ type: "eq/set", room: id, eq: changes });
  const filters = useHeld<Filter[]>(eq.filters, (next) => change({ filters: next }));
  const [replacement, setReplacement] = useState<Replacement | null>(null);
  const [refusal, setRefusal] = useState<string | null>(null);
  const [isExporting, setExporting] = useState(false);
  const [isCorrecting, setCorrecting] = useState(false);
  const hasMixer = useHasMixer();

  const replace = async (what: string, changes: EqChanges, notes: string[] = []): Promise<void> => {
    setRefusal(null);
    if (await change(changes)) setReplacement({ what, before: eq, notes });
  };
  const importFile = async (file: TextFile): Promise<void> => {
    const reply = await request({ type: "eq/file/read", text: file.text });
    if (reply.ok) await replace(`Imported ${file.name}.`, reply.value.eq, reply.value.notes);
    else setRefusal(`${file.name} was not imported. ${reply.error}`);
  };
  const addFilter = (): void => {
    const hz = NEW_HZ.find((one) => !filters.value.some((filter) => filter.hz === one)) ?? 12_000;
    filters.change([...filters.value, { type: "peak", hz, gainDb: 0, q: 1.4, enabled: true }]);
  };
  const compare = (enabled: boolean) => (): void => send({ type: "eq/compare", room: id, enabled });
  const endCorrection = (correction: RoomCorrection | null): void => {
    setCorrecting(false);
    if (correction)
      void replace("The room is corrected.", {
        enabled: true,
        preampDb: 0,
        filters: correction.filters,
      });
  };
  if (isCorrecting) return <CorrectionWizard id={id} name={name} onEnd={endCorrection} />;

  const straight = [...new Set(apps)].join(", ");
  return (
    <Sheet
      title={`Tone and EQ of ${name}`}
      size="large"
      refusal={refusal}
      buttons={
        <>
          <div className="eq-switch">
            <Switch isSelected={eq.enabled} onChange={(enabled) => void change({ enabled })}>
              EQ on
            </Switch>
          </div>
          <Button isDisabled={isFlat(eq)} onPressStart={compare(true)} onPressEnd={compare(false)}>
            Hold to compare
          </Button>
          <Button onPress={closeDialog}>Done</Button>
        </>
      }
    >
      <Remarks
        isWarning
        of={[
          straight
            ? `${straight} plays straight to this output, and so goes round the EQ. Played to a group that has ${name}, it would not.`
            : null,
        ]}
      />
      <EqCurve eq={eq} filters={filters} />
      <ToneControls eq={eq} onChange={change} />
      <div className="eq-actions">
        <Button isDisabled={filters.value.length >= MAX_FILTERS} onPress={addFilter}>
          <Plus />
          Add filter
        </Button>
        {hasMixer && (
          <Button onPress={() => setCorrecting(true)}>
            <Mic />
            Correct this room…
          </Button>
        )}
        <FileButton onOpen={(file) => void importFile(file)} onRefusal={setRefusal}>
          <Download />
          Import…
        </FileButton>
        <Button aria-expanded={isExporting} onPress={() => setExporting(!isExporting)}>
          <Upload />
          Export
        </Button>
        <Button variant="quiet" onPress={() => void replace("Everything is flat again.", FLAT)}>
          Reset
        </Button>
      </div>
      {replacement && (
        <output className="eq-replacement">
          <p>
            {replacement.what}{" "}
            <TextButton
              onPress={() =>
                void change(replacement.before).then((isDone) => isDone && setReplacement(null))
              }
            >
              Undo
            </TextButton>
          </p>
          <Remarks of={replacement.notes} />
        </output>
      )}
      {isExporting && <ExportedText key={JSON.stringify(eq)} id={id} />}
      <FilterList room={id} filters={filters} />
    </Sheet>
  );
}

function ToneControls({
  eq,
  onChange,
}: {
  eq: Eq;
  onChange: (changes: EqChanges) => Promise<unknown>;
}): ReactNode {
  const tone = { min: -MAX_TONE_DB, max: MAX_TONE_DB, mark: 0, describe: describeDecibels };
  const takenDb = Math.round(-10 * headroomDb(eq)) / 10;
  return (
    <div className="tone-controls">
      <SliderField
        {...tone}
        label="Bass"
        value={eq.bassDb}
        onChange={(bassDb) => onChange({ bassDb })}
      />
      <SliderField
        {...tone}
        label="Treble"
        value={eq.trebleDb}
        onChange={(trebleDb) => onChange({ trebleDb })}
      />
      <SliderField
        label="Balance"
        min={-100}
        max={100}
        mark={0}
        describe={describeBalance}
        value={eq.balance}
        onChange={(balance) => onChange({ balance })}
      />
      <div className="tone-rest">
        <Switch isSelected={eq.mono} onChange={(mono) => void onChange({ mono })}>
          Mono
        </Switch>
        {takenDb > 0 && (
          <span className="soft" title="So that nothing clips">
            {takenDb} dB of headroom{" "}
            {eq.preampDb < headroomDb({ ...eq, preampDb: 0 }) - 0.5 && (
              <TextButton onPress={() => void onChange({ preampDb: 0 })}>Use less</TextButton>
            )}
          </span>
        )}
      </div>
    </div>
  );
}

function ExportedText({ id }: { id: string }): ReactNode {
  const { reply } = useAnswer({ type: "eq/export/read", room: id });
  return (
    reply?.ok && (
      <div className="eq-export">
        <Copyable text={reply.value} what="the EQ, as Equalizer APO reads it" />
      </div>
    )
  );
}
