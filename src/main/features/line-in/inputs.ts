import type { Endpoint, ServerSnapshot } from "../../../native/pulse/introspect";
import { APP_THRESHOLDS, type LiveConfig } from "../../audio/contract/playback";
import type { Settings } from "../../settings/schema";
import { findNamed, freeNameFrom } from "../rooms/names";
import { missingChannelOf, recordedChannelsOf } from "./input-channels";

const WORN = ["microphone", "headset", "handset", "hands-free", "webcam"];
const MICROPHONE = /(^|[^a-z])d?(mic|mics|mi[ck]ro(ph|f)on[a-z]*|webcam|headset)([^a-z]|$)/i;

/** The port in use knows best. What gives no sign of being one is taken for a line. */
export function isMicrophone({ name, description, activePort, properties }: Endpoint): boolean {
  if (/line|aux|iec958|spdif/i.test(activePort ?? "")) return false;
  if (WORN.includes(properties["device.form_factor"] ?? properties["device.form-factor"] ?? ""))
    return true;
  return [activePort ?? "", name, description].some((text) => MICROPHONE.test(text));
}

export function sourceNamed(snapshot: ServerSnapshot | null, name: string): Endpoint | undefined {
  return snapshot?.sources.find((source) => source.name === name);
}

export function namedInputs(
  snapshot: ServerSnapshot | null,
): { id: string; name: string; source: Endpoint }[] {
  return (snapshot?.sources ?? []).map((source) => ({
    id: source.name,
    name: source.description,
    source,
  }));
}

export function lookUpInput(
  snapshot: ServerSnapshot | null,
  reference: string,
): Endpoint | undefined {
  return findNamed(namedInputs(snapshot), reference)?.source;
}

/** Why an input is not recorded, if it is not. It completes "The input is ...". */
export function whyNotRecorded(
  settings: Settings,
  source: Endpoint | undefined,
  allowsMicrophone: boolean,
): string | null {
  if (!source) return "unplugged";
  if (isMicrophone(source) && !allowsMicrophone) return "paused, since it has become a microphone";
  const missing = missingChannelOf(settings, source);
  return missing === undefined
    ? null
    : `paused, since it has no channel ${missing} in its present profile`;
}

/** It is recorded, and played nowhere. */
export function liveConfigOf(settings: Settings, source: Endpoint): LiveConfig {
  const { name, description, index, sampleRate, cutsFrames } = source;
  return {
    id: name,
    kind: "input",
    ...displayOf(description),
    index,
    device: name,
    sampleRate,
    cutsFrames,
    channels: recordedChannelsOf(settings, source),
    perApp: false,
    thresholds: APP_THRESHOLDS,
    isChosen: false,
    roomIds: [],
    speakerIds: [],
  };
}

function displayOf(description: string): Pick<LiveConfig, "name" | "track"> {
  const name = freeNameFrom(description, [], "Line-in");
  return { name, track: { title: name, artist: null } };
}
