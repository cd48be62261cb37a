import type { ReactNode } from "react";
import { send } from "../../state/commands";
import { useAppState } from "../../state/mirror";
import { Button } from "../../ui/Button";
import { Copyable } from "../../ui/Copyable";
import { Section } from "../../ui/Section";

/** For a server that was given only this computer's address, and cannot tell the rooms apart. */
export function RoomAddresses(): ReactNode {
  const call = useAppState(({ trust }) => trust.callWithoutRoom);
  if (call === null) return null;
  return (
    <Section title="Addresses of your rooms">
      <div className="card server-card room-addresses">
        <div className="field-line">
          <p className="soft">
            The server at {call.address} has this computer’s address, but each room has its own.
            Have the rooms dial it, or add these to its list for manual discovery.
          </p>
          <Button
            variant="primary"
            onPress={() => send({ type: "server/set", address: call.address })}
          >
            Dial this server
          </Button>
        </div>
        {call.rooms.map(({ id, name, url }) => (
          <div key={id}>
            <p className="room-addresses-name truncate" dir="auto">
              {name}
            </p>
            <Copyable text={url} what={`the address of ${name}`} />
          </div>
        ))}
      </div>
    </Section>
  );
}
