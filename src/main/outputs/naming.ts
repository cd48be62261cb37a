// What to call the room of a new output. A sound server's own descriptions are long, and those of
// one card differ only at the end.

import type { Card, Port, Sink } from "../../native/pulse/introspect";

/** Ports that say nothing of where they lead. */
const GENERIC = /^(analog|digital|multichannel)( mono)? output$/i;

function labelOf({ description }: Port): string | undefined {
  const hdmi = /^HDMI\b\D*(\d*)/.exec(description);
  if (hdmi) return `HDMI ${hdmi[1]}`.trim();
  if (description.includes("S/PDIF")) return "S/PDIF";
  return GENERIC.test(description) ? undefined : description;
}

/** The best first. */
export function namesFor(sink: Sink, card: Card | undefined, sinksOfCard: number): string[] {
  if (!card || card.name.startsWith("bluez")) return [sink.description];
  const { properties } = card;
  // A laptop's one output is its speakers, even if headphones are in at first sight.
  const port =
    sink.ports.find(({ name }) => /speaker/i.test(name)) ??
    sink.ports.find(({ name }) => name === sink.activePort);
  const label = port && labelOf(port);
  const described = properties["device.description"] ?? sink.description;
  const short = properties["device.nick"] ?? properties["alsa.card_name"] ?? described;
  const isUsb = properties["device.bus"] === "usb";
  if (sinksOfCard === 1 && (isUsb || !label)) return [isUsb ? short : described];
  const part = label ?? sink.properties["device.profile.description"];
  if (part === undefined) return [sink.description];
  return isUsb || !label ? [`${short} ${part}`] : [label, `${label} (${short})`];
}
