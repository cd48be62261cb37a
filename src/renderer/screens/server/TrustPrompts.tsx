import "./trust-prompts.css";
import { KeyRound, LockOpen, ShieldQuestion } from "lucide-react";
import { useState, type ReactNode } from "react";
import type { CodeRequestState, ServerState } from "../../../shared/servers";
import { count } from "../../../shared/words";
import { send } from "../../state/commands";
import { useAppState } from "../../state/mirror";
import { Banner } from "../../ui/Banner";
import { Button } from "../../ui/Button";
import { useAnswer } from "../../ui/requests";
import { describeIdentity } from "./identity";

/** Anyone on the network can ask, and must not be able to bury the window. */
const MAX_ASKING = 3;

/** What servers want from the user. Banners, so that no stranger can take the focus. */
export function TrustPrompts(): ReactNode {
  const { servers, codeRequests, olderServersWaiting } = useAppState((state) => state.trust);
  const [putOff, setPutOff] = useState<string[]>([]);
  const asking = servers.filter(({ access }) => access === "asking");
  const older = olderServersWaiting.filter((address) => !putOff.includes(address));
  return (
    <section className="trust-prompts" aria-label="Requests from servers" aria-live="polite">
      {codeRequests.map((request) => (
        <CodePrompt key={`${request.id} ${request.locked}`} request={request} />
      ))}
      {asking.slice(0, MAX_ASKING).map((server) => (
        <AskPrompt key={server.id} server={server} />
      ))}
      {asking.length > MAX_ASKING && (
        <p className="soft">
          And {count(asking.length - MAX_ASKING, "other")}, listed on the Server screen.
        </p>
      )}
      {older.length > 0 && (
        <OlderPrompt addresses={older} onPutOff={() => setPutOff([...putOff, ...older])} />
      )}
    </section>
  );
}

function AskPrompt({ server }: { server: ServerState }): ReactNode {
  return (
    <Banner
      tone="trouble"
      icon={ShieldQuestion}
      action={
        <div className="prompt-buttons">
          <Button onPress={() => send({ type: "trust/block", server: server.id })}>Block</Button>
          <Button
            variant="primary"
            onPress={() => send({ type: "trust/allow", server: server.id })}
          >
            Allow
          </Button>
        </div>
      }
    >
      <p>
        <strong>
          <bdi>{server.name}</bdi> asks to play in your rooms
        </strong>
      </p>
      <p>{describeIdentity(server)}. Allow it only if it is yours.</p>
    </Banner>
  );
}

function OlderPrompt(props: { addresses: string[]; onPutOff: () => void }): ReactNode {
  return (
    <Banner
      tone="trouble"
      icon={LockOpen}
      title="An older server tried to connect"
      action={
        <div className="prompt-buttons">
          <Button onPress={props.onPutOff}>Not now</Button>
          <Button
            variant="primary"
            onPress={() => send({ type: "trust/older-servers", enabled: true })}
          >
            Switch on older servers
          </Button>
        </div>
      }
    >
      <p>
        It is at {props.addresses.join(", ")}, and was turned away because it cannot encrypt. Music
        Assistant up to 2.10.6 is like that.
      </p>
    </Banner>
  );
}

function CodePrompt({ request }: { request: CodeRequestState }): ReactNode {
  const { room, roomName, locked, serverName } = request;
  const { reply } = useAnswer(locked ? null : { type: "trust/code/read", room });
  return (
    <Banner
      tone={locked ? "trouble" : "info"}
      icon={KeyRound}
      action={
        <div className="prompt-buttons">
          {reply?.ok && reply.value !== null && (
            <output className="pairing-code" aria-label="Pairing code">
              {reply.value}
            </output>
          )}
          <Button onPress={() => send({ type: "trust/code/cancel", room })}>Cancel</Button>
          {locked && (
            <Button variant="primary" onPress={() => send({ type: "trust/code/unlock" })}>
              Show a code
            </Button>
          )}
        </div>
      }
    >
      <p>
        <strong>
          <bdi>{serverName}</bdi> wants to pair with <bdi>{roomName}</bdi>
        </strong>
      </p>
      <p>
        {locked
          ? "Too many wrong codes were tried. Go on only if that was you."
          : "Type this code on the server. If you did not start this, cancel."}
      </p>
    </Banner>
  );
}
