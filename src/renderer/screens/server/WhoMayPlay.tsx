import "../../ui/entries.css";
import type { ReactNode } from "react";
import { TRUST_MODES, type TrustMode } from "../../../shared/servers";
import { send } from "../../state/commands";
import { useAppState } from "../../state/mirror";
import { Choices } from "../../ui/Choices";
import { Switch } from "../../ui/Fields";
import { Remarks } from "../../ui/Remarks";
import { Section } from "../../ui/Section";

const MODE_WORDS: Record<TrustMode, { label: string; detail: string }> = {
  ask: {
    label: "Ask me first",
    detail: "The first server to connect may play. Any other waits until you allow it.",
  },
  paired: {
    label: "Paired servers only",
    detail: "A server plays only in the rooms that it was paired with, by code or token.",
  },
  anyone: {
    label: "Anyone",
    detail: "Every server on your network may play, unless you block it.",
  },
};

export function WhoMayPlay(): ReactNode {
  const { mode, olderServers, offerCode } = useAppState((state) => state.trust);
  return (
    <Section title="Who may play">
      <div className="card entries">
        <div className="trust-modes">
          <Choices
            label="Who may play"
            choices={TRUST_MODES.map((value) => ({ value, ...MODE_WORDS[value] }))}
            value={mode}
            onChange={(next) => send({ type: "trust/mode", mode: next })}
          />
        </div>
        <div className="trust-option">
          <Switch
            isSelected={offerCode}
            onChange={(enabled) => send({ type: "trust/offer-code", enabled })}
          >
            Pair by six-digit code
          </Switch>
          <p className="soft">
            The code appears in this window when a server asks. While this is on, Music Assistant
            does not ask for a room's token.
          </p>
        </div>
        <div className="trust-option">
          <Switch
            isSelected={olderServers}
            onChange={(enabled) => send({ type: "trust/older-servers", enabled })}
          >
            Older servers
          </Switch>
          <p className="soft">
            Music Assistant 2.9 to 2.10.6 cannot encrypt. Others on your network could listen to
            such a server, or pose as it.
          </p>
          {mode === "paired" && olderServers && (
            <Remarks of={["They cannot pair, so they stay out for now"]} isWarning />
          )}
        </div>
      </div>
    </Section>
  );
}
