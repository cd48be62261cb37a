import type { ReactNode } from "react";
import { SERVER_PORT } from "../../../shared/speakers";
import { send } from "../../state/commands";
import { useAppState } from "../../state/mirror";
import { useHasMixer } from "../../state/selectors";
import { openDialog } from "../../state/view";
import { Button } from "../../ui/Button";
import { Copyable } from "../../ui/Copyable";
import { Switch } from "../../ui/Fields";
import { Section } from "../../ui/Section";
import { Setting } from "../../ui/Setting";
import { AddSpeakerDialog } from "./dialogs";

/** This computer as a server of its own. */
export function SpeakerServer(): ReactNode {
  const { port, urls } = useAppState((state) => state.speakerPort);
  if (!useHasMixer()) return null;
  return (
    <Section title="Speakers on the network">
      <div className="card">
        <Setting
          title="Play to Sendspin speakers"
          hint="Those that are found appear beside your rooms, and can join any group."
        >
          <Button onPress={() => openDialog(<AddSpeakerDialog />)}>Add by address…</Button>
        </Setting>
        <Setting
          title="Browsers and phones"
          hint="These only dial. Each gets sound once you have added it."
        >
          <Switch
            isSelected={port !== null}
            onChange={(isOn) => send({ type: "speaker/listen", port: isOn ? SERVER_PORT : null })}
          >
            Let them dial this computer
          </Switch>
        </Setting>
        {urls.map((url) => (
          <div key={url} className="setting-line">
            <Copyable text={url} what={url} />
          </div>
        ))}
      </div>
    </Section>
  );
}
