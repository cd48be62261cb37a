import { useEffect, useState, type ReactNode } from "react";
import { useShallow } from "zustand/react/shallow";
import { useAppState } from "../../state/mirror";
import { Section } from "../../ui/Section";
import { AppRow } from "../apps/AppRow";
import { NowPlaying } from "./NowPlaying";
import { useShownEntryIds } from "./selectors";

/** A notification's sound is over by then, and has not pushed the sliders from under the pointer. */
const LASTING_MS = 1500;

/** The apps that have played for a moment. One that pauses keeps its row. */
export function useLastingAppIds(): string[] {
  const ids = useAppState(useShallow(({ mixer }) => mixer.apps.map(({ id }) => id)));
  const playing = useAppState(
    useShallow(({ mixer }) => mixer.apps.flatMap((app) => (app.playing ? app.id : []))),
  );
  const [shown, setShown] = useState(playing);
  useEffect(() => {
    const timer = setTimeout(
      () => setShown((before) => [...new Set([...before, ...playing])]),
      LASTING_MS,
    );
    return () => clearTimeout(timer);
  }, [playing]);
  return ids.filter((id) => shown.includes(id));
}

/** What servers and apps play, and where. */
export function PlayingSection(): ReactNode {
  const entryIds = useShownEntryIds();
  const appIds = useLastingAppIds();
  if (entryIds.length + appIds.length === 0) return null;
  return (
    <Section title="Playing">
      <ul className="card row-list playing-list">
        {entryIds.map((id) => (
          <li key={id}>
            <NowPlaying id={id} />
          </li>
        ))}
        {appIds.map((id) => (
          <AppRow key={id} id={id} isBrief />
        ))}
      </ul>
    </Section>
  );
}
