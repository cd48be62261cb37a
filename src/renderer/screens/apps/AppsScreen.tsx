import "./apps.css";
import { AppWindow } from "lucide-react";
import type { ReactNode } from "react";
import { useShallow } from "zustand/react/shallow";
import { useAppState } from "../../state/mirror";
import { EmptyState, Section } from "../../ui/Section";
import { AppRow } from "./AppRow";
import { RememberedApps } from "./RememberedApps";

export function AppsScreen(): ReactNode {
  const ids = useAppState(useShallow(({ mixer }) => mixer.apps.map(({ id }) => id)));
  return (
    <>
      {ids.length === 0 ? (
        <EmptyState icon={AppWindow} title="No app is playing">
          Play something in a browser or a music player. It appears here, with its own volume, and
          you can send it to any room or group.
        </EmptyState>
      ) : (
        <Section title="Apps">
          <ul className="card row-list">
            {ids.map((id) => (
              <AppRow key={id} id={id} />
            ))}
          </ul>
        </Section>
      )}
      <RememberedApps />
    </>
  );
}
