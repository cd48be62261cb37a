// What is stable about an output. These strings make room ids, so they can never change.

import { v5 as uuidV5 } from "uuid";
import type { Card, Sink } from "../../native/pulse/introspect";

const ROOM_NAMESPACE = "6f1d3c52-8a47-4e0b-9c35-b2d07e5a91f4";

export interface Identity {
  /** Tells this output from every other, two identical devices included. */
  exact: string;
  /** The same without the port, to know a device that was moved. Null with no serial number. */
  portable: string | null;
}

/** Which of a card's outputs this is, without the channel layout that a profile changes. */
function connectorOf(properties: Record<string, string>): string {
  const profile = properties["device.profile.name"];
  if (profile === undefined) return properties["alsa.device"] ?? "";
  return profile.replace(/-(mono|stereo|surround-?\d*)\b/, "");
}

export function identityOf(sink: Sink, card: Card | undefined): Identity {
  const properties = { ...card?.properties, ...sink.properties };
  const bluetooth =
    properties["api.bluez5.address"] ??
    (properties["device.bus"] === "bluetooth" ? properties["device.string"] : undefined);
  if (bluetooth) return { exact: JSON.stringify(["bluetooth", bluetooth]), portable: null };

  const serial = properties["device.serial"] ?? "";
  const port = properties["device.bus_path"] ?? properties["device.bus-path"] ?? "";
  if (!serial && !port) return { exact: JSON.stringify(["sink", sink.name]), portable: null };

  const connector = connectorOf(properties);
  return {
    exact: JSON.stringify(["card", serial, port, connector]),
    portable: serial ? JSON.stringify(["card", serial, connector]) : null,
  };
}

/** Narrows an identity to a part of the output, such as two of its channels. */
export function partOf({ exact, portable }: Identity, part: string): Identity {
  return { exact: `${exact}/${part}`, portable: portable && `${portable}/${part}` };
}

export function roomIdOf(identity: Identity): string {
  return uuidV5(identity.exact, ROOM_NAMESPACE);
}
