import "../room-settings/room-settings.css";
import "./home.css";
import { useState, type ReactNode } from "react";
import { describeMqtt, isEncrypted, type MqttState } from "../../../shared/mqtt";
import { useAppState } from "../../state/mirror";
import { Button } from "../../ui/Button";
import { Switch, TextField } from "../../ui/Fields";
import { useAction } from "../../ui/requests";

/** With the usual port of the other kind, if it had the usual one. */
function withTls(address: string, isOn: boolean): string {
  const [, kind = "mqtt", place = ""] = /^\s*(?:(ws)s?:\/\/|\w+:\/\/)?(.*)$/s.exec(address) ?? [];
  return `${kind}${isOn ? "s" : ""}://${place.replace(isOn ? /:1883$/ : /:8883$/, isOn ? ":8883" : ":1883")}`;
}

function Form({ mqtt }: { mqtt: MqttState | null }): ReactNode {
  const [address, setAddress] = useState(mqtt?.url ?? "");
  const [username, setUsername] = useState(mqtt?.username ?? "");
  const [password, setPassword] = useState("");
  const [caFile, setCaFile] = useState(mqtt?.caFile ?? "");
  const { isBusy, refusal, run } = useAction();
  const usesTls = isEncrypted(address.trim());
  const keepsPassword =
    mqtt?.hasPassword === true && address === mqtt.url && username === mqtt.username;
  const connect = (): void =>
    run(
      {
        type: "mqtt/set",
        address,
        // The address may have them.
        username: username || (address.includes("@") ? undefined : ""),
        password: password || undefined,
        caFile: usesTls ? caFile.trim() : "",
      },
      () => setPassword(""),
    );
  return (
    <form
      className="card home-form"
      onSubmit={(event) => {
        event.preventDefault();
        connect();
      }}
    >
      <div className="setting-words">
        <h3>
          {mqtt?.connected
            ? "Home Assistant can find your rooms"
            : "Your rooms, on your phone and in automations"}
        </h3>
        <p className={mqtt?.problem ? "trouble" : "soft"} aria-live="polite">
          {mqtt
            ? describeMqtt(mqtt)
            : "Enter the MQTT broker that Home Assistant uses. It then finds the rooms by itself."}
        </p>
      </div>
      <TextField
        label="Broker address"
        placeholder="homeassistant.local"
        value={address}
        onChange={setAddress}
        refusal={refusal}
      />
      <div className="home-fields">
        <TextField label="User name" value={username} onChange={setUsername} refusal={null} />
        <TextField
          label="Password"
          type="password"
          placeholder={keepsPassword ? "Unchanged" : undefined}
          value={password}
          onChange={setPassword}
          refusal={null}
        />
      </div>
      <Switch isSelected={usesTls} onChange={(isOn) => setAddress(withTls(address, isOn))}>
        Encrypt with TLS
      </Switch>
      {usesTls && (
        <TextField
          label="Certificate authority"
          placeholder="/etc/mosquitto/ca.crt"
          hint="Only for a broker with a certificate of your own."
          value={caFile}
          onChange={setCaFile}
          refusal={null}
        />
      )}
      <div className="button-line">
        <Button variant="primary" type="submit" isPending={isBusy}>
          Connect
        </Button>
        {mqtt && (
          <Button onPress={() => run({ type: "mqtt/set", address: null })}>
            Remove from Home Assistant
          </Button>
        )}
      </div>
    </form>
  );
}

export function MqttSettings(): ReactNode {
  const mqtt = useAppState((state) => state.mqtt);
  // What was typed gives way to what the core has made of it.
  return <Form key={JSON.stringify([mqtt?.url, mqtt?.username, mqtt?.caFile])} mqtt={mqtt} />;
}
