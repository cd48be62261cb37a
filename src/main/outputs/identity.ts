// What is stable about an output. These strings make room ids, so they can never change.

import { v5 as uuidV5 } from "uuid";
import type { Card, Sink } from "../../native/pulse/introspect";

const ROOM_NAMESPACE = "6f1d3c52-8a47-4e0b-9c35-b2d07e5a91f4";

/** What is compared to know a device that has moved, or whose card has another profile. */
export interface Place {
  /** The same for identical devices: a serial number, PCI ids, or a network name. May be empty. */
  model: string;
  /** The bus path, or the network address. */
  port: string;
  connector: string;
  /** Which of the card's ALSA devices it is, and which channels of it. May be empty. */
  pcm: string;
}

export interface Identity {
  /** Tells this output from every other, two identical devices included. */
  exact: string;
  /** The same without the port. Null with no serial number. */
  portable: string | null;
  /** `exact` of the whole output that this is, or is a part of. */
  whole: string;
  place: Place | null;
  /** What `exact` may have been in another profile, or under an older sound server. */
  formerly: string[];
}

/** For an output that has no place to be compared by. */
export function plainIdentity(...words: string[]): Identity {
  const exact = JSON.stringify(words);
  return { exact, portable: null, whole: exact, place: null, formerly: [] };
}

export function cardIdentity(
  kind: string,
  serial: string,
  place: Place,
  connector: string | number = place.connector,
): Identity {
  const exact = JSON.stringify([kind, serial, place.port, connector]);
  const portable = serial ? JSON.stringify([kind, serial, connector]) : null;
  return { exact, portable, whole: exact, place, formerly: [] };
}

const ADDRESS = /\b\d{1,3}(\.\d{1,3}){3}\b|[\da-f]{1,4}(:[\da-f]{0,4}){2,7}(%\w+)?/i;

/** PipeWire names an AirPlay speaker `raop_sink.HOST.local.ADDRESS.PORT`, and tunnels alike. */
export function networkPlaceOf(sinkName: string): Place | null {
  const address = /^(raop|tunnel|rtp|roc)/.test(sinkName) && ADDRESS.exec(sinkName)?.[0];
  return address
    ? { model: sinkName.replace(address, "*"), port: address, connector: "", pcm: "" }
    : null;
}

/** Before PipeWire 1.2 and PulseAudio 17, `HiFi: HDMI1: sink` was `HiFi: hw:sofhdadsp,3: sink`. */
function formerConnectors(connector: string, properties: Record<string, string>): string[] {
  if (["analog", "iec958", "pro-output-0"].includes(connector))
    return ["analog", "iec958", "pro-output-0"];
  const verb = /^([^:]+): .*: sink$/.exec(connector)?.[1];
  const pcm = /hw:\S+/.exec(properties["api.alsa.path"] ?? properties["device.string"] ?? "")?.[0];
  return verb && pcm ? [`${verb}: ${pcm}: sink`] : [];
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
  if (bluetooth) return plainIdentity("bluetooth", bluetooth);

  const serial = properties["device.serial"] ?? "";
  const port = properties["device.bus_path"] ?? properties["device.bus-path"] ?? "";
  if (!serial && !port)
    return { ...plainIdentity("sink", sink.name), place: networkPlaceOf(sink.name) };

  // PipeWire writes these ids with "0x", and PulseAudio without.
  const ids = ["vendor", "product"].flatMap(
    (of) => properties[`device.${of}.id`]?.replace("0x", "") ?? [],
  );
  const pcm = [properties["alsa.device"], properties["api.alsa.split.position"]]
    .filter(Boolean)
    .join(" ");
  const place = { model: serial || ids.join(":"), port, connector: connectorOf(properties), pcm };
  const formerly = formerConnectors(place.connector, properties).map(
    (connector) => cardIdentity("card", serial, place, connector).exact,
  );
  return { ...cardIdentity("card", serial, place), formerly };
}

/** Narrows an identity to a part of the output, such as two of its channels. */
export function partOf(identity: Identity, part: string): Identity {
  const { exact, portable } = identity;
  return { ...identity, exact: `${exact}/${part}`, portable: portable && `${portable}/${part}` };
}

/** The id of the room that is first made for this `exact`. */
export function roomIdOf(exact: string): string {
  return uuidV5(exact, ROOM_NAMESPACE);
}
