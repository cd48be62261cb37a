import { Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import type { ServerAccess, ServerState } from "../../../shared/servers";
import { count } from "../../../shared/words";
import { send } from "../../state/commands";
import { useAppState } from "../../state/mirror";
import { closeDialog, openDialog } from "../../state/view";
import { Button, IconButton } from "../../ui/Button";
import { Dialog } from "../../ui/Dialog";
import { Section } from "../../ui/Section";
import { describeIdentity } from "./identity";

const ACCESS_WORDS: Record<ServerAccess, string> = {
  allowed: "Allowed",
  asking: "Asks to play",
  blocked: "Blocked",
  "paired-only": "Only where paired",
};

export function KnownServers(): ReactNode {
  const servers = useAppState((state) => state.trust.servers);
  if (servers.length === 0) return null;
  return (
    <Section title="Known servers">
      <ul className="card entries">
        {servers.map((server) => (
          <ServerRow key={server.id} server={server} />
        ))}
      </ul>
    </Section>
  );
}

function describeRooms({ connectedRooms, pairedRooms }: ServerState): string {
  const connected =
    connectedRooms.length > 0
      ? `Connected to ${count(connectedRooms.length, "room")}`
      : "Not connected";
  if (pairedRooms.length === 0) return connected;
  return `${connected}, paired with ${count(pairedRooms.length, "room")}`;
}

function ServerRow({ server }: { server: ServerState }): ReactNode {
  const { id, name, access } = server;
  const mode = useAppState((state) => state.trust.mode);
  // Where only pairing admits a server, allowing one does no more than lift its block.
  const canAllow = access === "blocked" || (access !== "allowed" && mode !== "paired");
  return (
    <li className="entry known-server" aria-label={name}>
      <div className="entry-text">
        <h3>
          <bdi>{name}</bdi>
          <span className={["asking", "blocked"].includes(access) ? "badge trouble" : "badge"}>
            {ACCESS_WORDS[access]}
          </span>
          {!server.encrypted && <span className="badge trouble">Not encrypted</span>}
        </h3>
        <p className="soft">{describeRooms(server)}</p>
        <p className="soft">{describeIdentity(server)}</p>
      </div>
      <div className="entry-controls">
        {canAllow && (
          <Button onPress={() => send({ type: "trust/allow", server: id })}>
            {mode === "paired" ? "Unblock" : "Allow"}
          </Button>
        )}
        {access !== "blocked" && (
          <Button onPress={() => send({ type: "trust/block", server: id })}>Block</Button>
        )}
        <IconButton icon={Trash2} label={`Forget ${name}`} onPress={() => askToForget(server)} />
      </div>
    </li>
  );
}

function askToForget({ id, name }: ServerState): void {
  const forget = (): void => {
    send({ type: "trust/forget", server: id });
    closeDialog();
  };
  openDialog(
    <Dialog title={`Forget ${name}?`} action="Forget" onAction={forget}>
      <p className="soft">
        Its pairings, and what you decided about it, are deleted at once. When it next connects, it
        is treated as a server never seen before.
      </p>
    </Dialog>,
  );
}
