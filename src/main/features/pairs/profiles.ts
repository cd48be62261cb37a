// What a card's profiles would give. A server tells no more than their names until one is active.

import type { Card, CardProfile, Sink } from "../../../native/pulse/introspect";
import type { ProfileState } from "../../../shared/pairs";
import type { StoredProfile } from "../../settings/cards";

const LAYOUT = /-(mono|stereo|surround)-?(\d?)(\d?)\b/;
const LAYOUT_CHANNELS: Record<string, number> = { mono: 1, stereo: 2, surround: 6 };

/** "output:hdmi-surround71-extra1+input:analog-stereo" has 8 channels on "hdmi-extra1". */
function outputsOf(profile: string): { connector: string; channelCount: number }[] {
  return profile.split("+").flatMap((part) => {
    const [, layout, speakers, subs] = LAYOUT.exec(part) ?? [];
    if (!part.startsWith("output:") || !layout) return [];
    const channelCount = Number(speakers) + Number(subs) || (LAYOUT_CHANNELS[layout] ?? 0);
    return [{ connector: part.slice("output:".length).replace(LAYOUT, ""), channelCount }];
  });
}

function widthOn(connector: string, profile: string): number {
  return outputsOf(profile).find((output) => output.connector === connector)?.channelCount ?? 0;
}

function stateOf({ name, description }: CardProfile): ProfileState {
  const counts = outputsOf(name).map(({ channelCount }) => channelCount);
  return { name, description, channelCount: counts.length > 0 ? Math.max(...counts) : null };
}

export function activeProfileOf(card: Card): ProfileState | null {
  const active = card.profiles.find(({ name }) => name === card.activeProfile);
  return active ? stateOf(active) : null;
}

/** One for each layout of the sink's own connector, and where possible one that keeps the inputs. */
export function widerProfilesOf(card: Card, sink: Sink): ProfileState[] {
  const active = card.activeProfile ?? "";
  const mapping = sink.properties["device.profile.name"];
  const connector = mapping?.replace(LAYOUT, "") ?? outputsOf(active)[0]?.connector ?? "";
  const inputsOf = (name: string): string => name.match(/input:[^+]*/g)?.join() ?? "";
  const byOutputs = new Map<string, CardProfile>();
  for (const profile of card.profiles) {
    if (!profile.available || widthOn(connector, profile.name) <= sink.channels.length) continue;
    const outputs = profile.name.match(/output:[^+]*/g)?.join() ?? "";
    if (!byOutputs.has(outputs) || inputsOf(profile.name) === inputsOf(active)) {
      byOutputs.set(outputs, profile);
    }
  }
  return Array.from(byOutputs.values(), stateOf).sort(
    (a, b) => widthOn(connector, b.name) - widthOn(connector, a.name),
  );
}

export function deviceOf({ name, properties }: Card): StoredProfile["device"] {
  const port = properties["device.bus_path"] ?? properties["device.bus-path"] ?? "";
  return { name, serial: properties["device.serial"] ?? "", port };
}

/** Where identical devices share a serial number, the port decides. */
export function findDevice(cards: readonly Card[], { device }: StoredProfile): Card | undefined {
  if (!device.serial && !device.port) return cards.find(({ name }) => name === device.name);
  const alike = cards.filter((card) => deviceOf(card).serial === device.serial);
  const moved = device.serial && alike.length === 1 ? alike[0] : undefined;
  return alike.find((card) => deviceOf(card).port === device.port) ?? moved;
}

/** False if the card's own profile gives as much, since that may be the user's later choice. */
export function needsProfile(card: Card, wanted: string): boolean {
  const active = card.activeProfile ?? "";
  if (active === wanted || !card.profiles.some(({ name }) => name === wanted)) return false;
  const outputs = outputsOf(wanted);
  return (
    outputs.length === 0 ||
    outputs.some(({ connector, channelCount }) => widthOn(connector, active) < channelCount)
  );
}
