import "./home.css";
import { useState, type ReactNode } from "react";
import { USUAL_OFF_AFTER_SECONDS, type AmplifierState } from "../../../shared/amplifiers";
import { SWITCH_FORMS } from "../../../shared/switches";
import { useSharedState } from "../../state/mirror";
import { Button } from "../../ui/Button";
import { Checklist, TextField } from "../../ui/Fields";
import { useAction } from "../../ui/requests";
import { Select } from "../../ui/Select";
import { Sheet } from "../../ui/Sheet";

type Kind = keyof typeof SWITCH_FORMS;

const SERIAL = {
  label: "Port and relay",
  hint: "Relays count from 1. A USB board is then known by its socket.",
};
const KINDS: Record<Kind, { name: string; label: string; hint: string }> = {
  mqtt: {
    name: "Smart plug, through MQTT",
    label: "Topic",
    hint: "It gets ON and OFF. For other payloads, write topic|on|off.",
  },
  lcus: { name: "Serial relay board (LCUS)", ...SERIAL },
  modbus: { name: "Serial relay board (Modbus)", ...SERIAL },
  hid: {
    name: "USB relay board (HID)",
    label: "Device and relay",
    hint: "With only one such board, the relay’s number is enough.",
  },
  gpio: {
    name: "GPIO line",
    label: "Chip and line",
    hint: "End it with :low if the line is active low.",
  },
  command: {
    name: "A program of yours",
    label: "Program",
    hint: "It runs with no shell, and gets on or off as its last argument.",
  },
};
const AT_QUIT: { id: AmplifierState["atQuit"]; name: string }[] = [
  { id: "off", name: "Switch it off at quit" },
  { id: "keep", name: "Leave it as it is at quit" },
  { id: "on", name: "Switch it on at quit" },
];

function partsOf(text: string): { kind: Kind; place: string } {
  const colon = text.indexOf(":");
  return { kind: text.slice(0, colon).trim().toLowerCase() as Kind, place: text.slice(colon + 1) };
}

function secondsIn(text: string): number {
  return Number(text.trim().replace(",", ".").replace(/\s*s$/, "") || 0);
}

/** Adds one, or changes `amplifier`. */
export function AmplifierSheet(props: {
  amplifier?: AmplifierState;
  firstRoom?: string;
  onClosed: () => void;
}): ReactNode {
  const { amplifier, firstRoom, onClosed } = props;
  const choices = useSharedState(({ rooms }) => rooms.map(({ id, name }) => ({ id, name })));
  const { isBusy, refusal, clearRefusal, run } = useAction();
  const [draft, setDraft] = useState({
    name: amplifier?.name ?? "",
    rooms: amplifier?.rooms ?? (firstRoom === undefined ? [] : [firstRoom]),
    ...partsOf(amplifier?.switch ?? "mqtt:"),
    offAfter: String(amplifier?.offAfterSeconds ?? USUAL_OFF_AFTER_SECONDS),
    warmUp: String((amplifier?.warmUpMs ?? 0) / 1000),
    atQuit: amplifier?.atQuit ?? "off",
  });
  /** Its path may be another device's by now, so a switch is chosen anew only if the user has touched it. */
  const [isSwitchTouched, setSwitchTouched] = useState(false);
  const change = (fields: Partial<typeof draft>): void => {
    setDraft({ ...draft, ...fields });
    if ("kind" in fields || "place" in fields) setSwitchTouched(true);
    clearRefusal();
  };
  const save = (): void => {
    const { name, rooms, atQuit } = draft;
    const fields = {
      name,
      rooms,
      atQuit,
      offAfterSeconds: secondsIn(draft.offAfter),
      warmUpMs: Math.round(1000 * secondsIn(draft.warmUp)),
    };
    const text = `${draft.kind}:${draft.place}`;
    if (!amplifier) return run({ type: "amplifier/add", ...fields, switch: text }, onClosed);
    run(
      {
        type: "amplifier/change",
        amplifier: amplifier.id,
        ...fields,
        switch: isSwitchTouched ? text : undefined,
      },
      onClosed,
    );
  };
  const textOf = (
    field: "name" | "place" | "offAfter" | "warmUp",
  ): { value: string; onChange: (text: string) => void; refusal: null } => ({
    value: draft[field],
    onChange: (text) => change({ [field]: text }),
    refusal: null,
  });
  const { label, hint } = KINDS[draft.kind];
  return (
    <Sheet
      title={amplifier ? `Change ${amplifier.name}` : "Add an amplifier"}
      size="medium"
      isBusy={isBusy}
      refusal={refusal}
      onSubmit={save}
      buttons={
        <>
          <Button isDisabled={isBusy} onPress={onClosed}>
            Cancel
          </Button>
          <Button variant="primary" type="submit" isPending={isBusy}>
            {amplifier ? "Save" : "Add"}
          </Button>
        </>
      }
    >
      <div className="home-form">
        <TextField {...textOf("name")} label="Name" placeholder="Cellar rack" isFirst />
        <Checklist
          label="Rooms that it drives"
          choices={choices}
          value={draft.rooms}
          onChange={(rooms) => change({ rooms })}
        />
        <div className="field">
          <span className="field-label">Switch</span>
          <Select
            label="Kind of switch"
            choices={Object.entries(KINDS).map(([id, { name }]) => ({ id, name }))}
            value={draft.kind}
            onChange={(kind) => change({ kind: kind as Kind })}
          />
        </div>
        <TextField
          {...textOf("place")}
          label={label}
          hint={hint}
          placeholder={partsOf(SWITCH_FORMS[draft.kind]).place}
        />
        <div className="home-fields">
          <TextField {...textOf("offAfter")} label="Off after silence" inputMode="numeric">
            <span className="soft">s</span>
          </TextField>
          <TextField {...textOf("warmUp")} label="Warm-up" inputMode="decimal">
            <span className="soft">s</span>
          </TextField>
        </div>
        <Select
          label="At quit"
          choices={AT_QUIT}
          value={draft.atQuit}
          onChange={(atQuit) => change({ atQuit: atQuit as AmplifierState["atQuit"] })}
        />
      </div>
    </Sheet>
  );
}
