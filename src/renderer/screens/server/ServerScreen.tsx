import { RoomAddresses } from "./RoomAddresses";
import "./server.css";
import type { ReactNode } from "react";
import type { NetworkState, SoundServerState } from "../../../shared/state";
import { send } from "../../state/commands";
import { useNetwork, useServerNames, useSoundServer } from "../../state/selectors";
import { Button } from "../../ui/Button";
import { TextField } from "../../ui/Fields";
import { Section } from "../../ui/Section";
import { useCommandField } from "../../ui/useCommandField";
import { SpeakerServer } from "../speakers/SpeakerServer";
import { KnownServers } from "./KnownServers";
import { WhoMayPlay } from "./WhoMayPlay";

export function ServerScreen(): ReactNode {
  const network = useNetwork();
  const names = useServerNames();
  const waiting = network.serverUrl === null ? "Waiting for a server" : "Not connected yet";
  return (
    <>
      <Section title="Music server">
        <div className="card server-card">
          <div>
            <h3>{names.length > 0 ? `Connected to ${names.join(", ")}` : waiting}</h3>
            <p className="soft">{describeNetwork(network, names.length > 0)}</p>
          </div>
          <AddressForm serverUrl={network.serverUrl} />
        </div>
      </Section>
      <RoomAddresses />
      <WhoMayPlay />
      <KnownServers />
      <SpeakerServer />
      <About />
    </>
  );
}

function describeNetwork({ serverUrl, mdns }: NetworkState, isConnected: boolean): string {
  if (serverUrl !== null)
    return `Your rooms dial ${serverUrl}, and keep trying whenever it is away.`;
  if (isConnected) return "It found your rooms by itself, so no address is needed.";
  return mdns
    ? "Music Assistant on this network finds your rooms by itself. If it does not, enter its address."
    : "Discovery is switched off, so Music Assistant cannot find your rooms by itself. Enter its address.";
}

function AddressForm({ serverUrl }: { serverUrl: string | null }): ReactNode {
  const { field, submit } = useCommandField(serverUrl ?? "", (address) => ({
    type: "server/set",
    address,
  }));
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        submit();
      }}
    >
      <TextField
        {...field}
        label="Server address"
        placeholder="homeassistant.local"
        hint="A host, host:port, a ws:// URL, or Music Assistant’s address from your browser."
      >
        <Button variant="primary" type="submit">
          Connect
        </Button>
      </TextField>
      {serverUrl !== null && (
        <Button
          onPress={() => {
            field.onChange("");
            send({ type: "server/set", address: null });
          }}
        >
          Wait to be found instead
        </Button>
      )}
    </form>
  );
}

function describeSoundServer({ connected, kind, version, portAudio }: SoundServerState): string {
  if (portAudio) return `None. PortAudio plays, on ${portAudio.hostApi}`;
  if (!connected) return "Not running";
  return `${kind === "pipewire" ? "PipeWire" : "PulseAudio"} ${version ?? ""}`;
}

function About(): ReactNode {
  const soundServer = useSoundServer();
  const { port } = useNetwork();
  return (
    <Section title="This computer">
      <dl className="card facts">
        <div>
          <dt>Sound server</dt>
          <dd>{describeSoundServer(soundServer)}</dd>
        </div>
        {port !== null && (
          <div>
            <dt>Rooms wait on</dt>
            <dd>Port {port}</dd>
          </div>
        )}
      </dl>
    </Section>
  );
}
