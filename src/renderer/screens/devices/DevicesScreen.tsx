import { RecordingApps } from "./RecordingApps";
import "./devices.css";
import type { ReactNode } from "react";
import { useShallow } from "zustand/react/shallow";
import type { DeviceKind } from "../../../shared/mixer";
import { useAppState } from "../../state/mirror";
import { useHasMixer } from "../../state/selectors";
import { Section } from "../../ui/Section";
import { CardsSection } from "../cards/CardsSection";
import { CardProfiles } from "./CardProfiles";
import { DeviceRow } from "./DeviceRow";
import { AbsentInput, useAbsentInputs } from "./InputUse";

export function DevicesScreen(): ReactNode {
  if (!useHasMixer()) return <CardsSection />;
  return (
    <>
      <DeviceList kind="output" title="Outputs" none="No speaker or sound card is plugged in." />
      <DeviceList kind="input" title="Inputs" none="No microphone or line input is plugged in." />
      <RecordingApps />
      <CardProfiles />
      <CardsSection />
    </>
  );
}

function DeviceList(props: { kind: DeviceKind; title: string; none: string }): ReactNode {
  const { kind } = props;
  const ids = useAppState(useShallow(({ mixer }) => mixer[`${kind}s`].map(({ id }) => id)));
  const absent = useAbsentInputs().filter(() => kind === "input");
  return (
    <Section title={props.title}>
      {ids.length + absent.length === 0 ? (
        <p className="placeholder">{props.none}</p>
      ) : (
        <ul className="card row-list">
          {ids.map((id) => (
            <DeviceRow key={id} kind={kind} id={id} />
          ))}
          {absent.map((one) => (
            <AbsentInput key={one.input} {...one} />
          ))}
        </ul>
      )}
    </Section>
  );
}
