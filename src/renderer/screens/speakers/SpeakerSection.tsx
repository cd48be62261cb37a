import "../../ui/entries.css";
import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import { describeRefusal, type SpeakerState } from "../../../shared/speakers";
import { useSharedState } from "../../state/mirror";
import { openDialog } from "../../state/view";
import { Button } from "../../ui/Button";
import { Fold } from "../../ui/Fold";
import { Remarks } from "../../ui/Remarks";
import { useAction } from "../../ui/requests";
import { Section } from "../../ui/Section";
import { AddSpeakerDialog } from "./dialogs";
import { SpeakerRow } from "./SpeakerRow";

export function SpeakerSection({
  ids,
  isSearching,
}: {
  ids: string[];
  isSearching: boolean;
}): ReactNode {
  const found = useSharedState(({ speakers }) => speakers.filter(({ added }) => !added));
  const refused = useSharedState(({ speakerPort }) => speakerPort.refused.map(describeRefusal));
  return (
    <Section
      title="Speakers"
      action={
        <Button variant="quiet" onPress={() => openDialog(<AddSpeakerDialog />)}>
          <Plus />
          Add by address
        </Button>
      }
    >
      {ids.length > 0 && (
        <ul className="card row-list">
          {ids.map((id) => (
            <SpeakerRow key={id} id={id} />
          ))}
        </ul>
      )}
      {!isSearching && <Remarks of={refused} isWarning />}
      {found.length > 0 && !isSearching && (
        <Fold id="found-speakers" title={`Found on the network (${found.length})`} defaultExpanded>
          <ul className="card entries">
            {found.map((speaker) => (
              <FoundSpeaker key={speaker.id} speaker={speaker} />
            ))}
          </ul>
        </Fold>
      )}
    </Section>
  );
}

function FoundSpeaker({ speaker: { id, name, url } }: { speaker: SpeakerState }): ReactNode {
  const { isBusy, refusal, run } = useAction();
  return (
    <li className="entry" aria-label={`${name}, not added`}>
      <div className="entry-text">
        <h3>
          <bdi>{name}</bdi>
        </h3>
        <p className="soft">
          {url === null ? "Has dialled this computer" : `At ${new URL(url).hostname}`}. It gets no
          sound until you add it.
        </p>
        {refusal !== null && (
          <p className="trouble" role="alert">
            {refusal}
          </p>
        )}
      </div>
      <div className="entry-controls">
        <Button
          aria-label={`Add ${name}`}
          isPending={isBusy}
          onPress={() => run({ type: "speaker/add", speaker: id })}
        >
          Add
        </Button>
      </div>
    </li>
  );
}
