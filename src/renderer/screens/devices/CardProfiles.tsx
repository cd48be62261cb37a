import type { ReactNode } from "react";
import { send } from "../../state/commands";
import { useAppState } from "../../state/mirror";
import { Section } from "../../ui/Section";
import { Select } from "../../ui/Select";
import { Setting } from "../../ui/Setting";
import { choicesOf } from "./choices";

/** Apart from the devices, because a card whose profile is "Off" has none. */
export function CardProfiles(): ReactNode {
  const cards = useAppState(({ mixer }) => mixer.cards);
  if (cards.length === 0) return null;
  return (
    <Section title="Profiles">
      <div className="card profiles">
        {cards.map(({ id, name, profiles, profile }) => (
          <Setting key={id} title={name} hint="Which of its outputs and inputs are in use.">
            <Select
              label={`Profile of ${name}`}
              placeholder="None"
              choices={choicesOf(profiles)}
              value={profile}
              onChange={(next) => send({ type: "mixer/card/profile", card: id, profile: next })}
            />
          </Setting>
        ))}
      </div>
    </Section>
  );
}
