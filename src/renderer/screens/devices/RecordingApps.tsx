import type { ReactNode } from "react";
import { useAppState } from "../../state/mirror";
import { Section } from "../../ui/Section";
import { AppIcon } from "../apps/AppIcon";

export function RecordingApps(): ReactNode {
  const apps = useAppState(({ mixer }) => mixer.recording);
  const inputs = useAppState(({ mixer }) => mixer.inputs);
  if (apps.length === 0) return null;
  return (
    <Section title="Recording">
      <ul className="card row-list">
        {apps.map(({ id, name, icon, input }) => (
          <li key={id} className="row" aria-label={`${name}, recording`}>
            <div className="row-title">
              <AppIcon icon={icon} />
              <h3 title={name}>{name}</h3>
            </div>
            <p className="row-status">
              <span className="truncate">
                Records {inputs.find((one) => one.id === input)?.name ?? "what an output plays"}
              </span>
            </p>
          </li>
        ))}
      </ul>
    </Section>
  );
}
