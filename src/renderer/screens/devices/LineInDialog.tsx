import "../room-settings/room-settings.css";
import { Mic } from "lucide-react";
import { useState, type ReactNode } from "react";
import type { CommandOf } from "../../../shared/commands";
import { describeOffer, type LineInState } from "../../../shared/line-in";
import { send } from "../../state/commands";
import { useAppState, useSharedState } from "../../state/mirror";
import { usePossibleMembers } from "../../state/selectors";
import { closeDialog } from "../../state/view";
import { Banner } from "../../ui/Banner";
import { Button } from "../../ui/Button";
import { Choices } from "../../ui/Choices";
import { Switch } from "../../ui/Fields";
import { NumberField } from "../../ui/NumberField";
import { useAction } from "../../ui/requests";
import { Select } from "../../ui/Select";
import { Setting } from "../../ui/Setting";
import { Sheet } from "../../ui/Sheet";
import { InputChannels } from "./InputChannels";

type Change = CommandOf<"line-in/play" | "offer/set">;

const NOWHERE = "nowhere";
const MODES: { value: LineInState["mode"]; label: string; detail: string }[] = [
  {
    value: "auto",
    label: "When it has a signal",
    detail: "For a turntable or a TV. Hum and hiss stay out.",
  },
  { value: "on", label: "Always", detail: "However quiet it is." },
];

/** Every change applies at once, but for a microphone, which is asked about first. */
export function LineInDialog({ input, name }: { input: string; name: string }): ReactNode {
  const lineIn = useAppState(({ lineIns }) => lineIns.find((one) => one.input === input));
  const offer = useAppState(({ offers }) => offers.find(({ of }) => of === input));
  const groups = useSharedState((state) =>
    state.groups.flatMap(({ id, name: title, kind }) =>
      kind === "saved" ? { id, name: title, note: "group" } : [],
    ),
  );
  const places = [{ id: NOWHERE, name: "Nowhere" }, ...groups, ...usePossibleMembers()];
  const [asked, setAsked] = useState<{ change: Change; question: string } | null>(null);
  const { refusal, run } = useAction();
  const apply = (change: Change): void =>
    run(change, ({ question }) => setAsked(question === null ? null : { change, question }));
  const play = {
    type: "line-in/play",
    input,
    target: lineIn?.target.id ?? NOWHERE,
    mode: lineIn?.mode ?? "auto",
  } as const;
  return (
    <Sheet title={name} refusal={refusal} buttons={<Button onPress={closeDialog}>Done</Button>}>
      <div className="settings-page">
        {asked !== null && (
          <div role="alert">
            <Banner
              tone="trouble"
              icon={Mic}
              action={
                <div className="button-line">
                  <Button onPress={() => setAsked(null)}>Leave it</Button>
                  <Button onPress={() => apply({ ...asked.change, confirmed: true })}>
                    Use the microphone
                  </Button>
                </div>
              }
            >
              <p>{asked.question}</p>
            </Banner>
          </div>
        )}
        <InputChannels input={input} name={name} />
        <Setting
          title="Play in the house"
          hint="It is remembered, and plays over a server’s music as this computer does."
        >
          <Select
            label={`Where ${name} plays`}
            choices={places}
            value={play.target}
            onChange={(target) =>
              target === NOWHERE
                ? send({ type: "line-in/stop", input })
                : apply({ ...play, target })
            }
          />
        </Setting>
        {lineIn && (
          <Choices
            label="When it plays"
            choices={MODES}
            value={lineIn.mode}
            onChange={(mode) => apply({ ...play, mode })}
          />
        )}
        {lineIn && (
          <Setting title="Signal" hint="A peak above this counts as one.">
            <NumberField
              label="Threshold"
              unit="dB"
              value={lineIn.thresholdDb}
              toCommand={(thresholdDb) => ({ ...play, thresholdDb })}
            />
          </Setting>
        )}
        <Setting
          title="Music Assistant"
          hint={
            offer
              ? `${describeOffer(offer)}.`
              : "As a source there, it is recorded only while the server asks for it."
          }
        >
          <Switch
            isSelected={offer !== undefined}
            onChange={(enabled) =>
              apply({ type: "offer/set", source: offer?.id ?? input, enabled })
            }
          >
            Offer it
          </Switch>
        </Setting>
      </div>
    </Sheet>
  );
}
