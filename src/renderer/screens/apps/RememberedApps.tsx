import { X } from "lucide-react";
import type { ReactNode } from "react";
import { send } from "../../state/commands";
import { useAppState } from "../../state/mirror";
import { IconButton } from "../../ui/Button";
import { Section } from "../../ui/Section";
import { AppIcon } from "./AppIcon";

export function RememberedApps(): ReactNode {
  const remembered = useAppState(({ mixer }) => mixer.remembered);
  if (remembered.length === 0) return null;
  return (
    <Section title="Remembered">
      <ul className="card row-list">
        {remembered.map(({ key, name, icon, place, available }) => (
          <li key={key} className="row remembered" aria-label={name}>
            <div className="row-title">
              <AppIcon icon={icon} />
              <h3 title={name}>{name}</h3>
            </div>
            <IconButton
              icon={X}
              label={`Forget where ${name} plays`}
              onPress={() => send({ type: "mixer/app/forget", app: key })}
            />
            <p className="row-status">
              <span className="truncate">Always plays in {place.name}</span>
              {!available && <span className="badge trouble">Not available now</span>}
            </p>
          </li>
        ))}
      </ul>
    </Section>
  );
}
