// Which sink inputs are apps, and what to call them.

import { APPLICATION_ID } from "../../../native/pulse/connection";
import type { ServerSnapshot, SinkInput } from "../../../native/pulse/introspect";
import type { Properties } from "../../../native/pulse/library";
import { truncateUtf8 } from "../../../shared/fields";
import type { RecordingAppState } from "../../../shared/mixer";
import { appInputsOf } from "../../outputs/far-sides";
import { iconOf } from "./icons";

const MAX_TEXT_BYTES = 256;
/** Names that a toolkit gives to every program made with it. */
const TOOLKIT_NAME = /^(chromium|electron|webrtc voiceengine|sdl application|openal soft)$/i;
const EMPTY_TITLE = /^((audio|alsa|simple)? ?(playback)? ?(stream)?|playstream|output|\(null\))$/i;

export interface AppIdentity {
  key: string;
  name: string;
  title: string | null;
  icon: string | null;
}

export interface AppStream extends AppIdentity {
  id: string;
  artist: string | undefined;
  input: SinkInput;
}

function tidy(text: string | undefined): string | undefined {
  return truncateUtf8((text ?? "").replace(/\p{Cc}+/gu, " ").trim(), MAX_TEXT_BYTES) || undefined;
}

/** Keys are stored, so the way that they are derived can never change. */
export function identify(properties: Properties): AppIdentity {
  const text = (key: string): string | undefined => tidy(properties[key]);
  const id = text("application.id") ?? text("pipewire.access.portal.app_id");
  const program = text("application.process.binary");
  const given = text("application.name");
  const title = text("media.title") ?? text("media.name");
  const borrowed =
    TOOLKIT_NAME.test(given ?? "") && program?.toLowerCase() !== given?.toLowerCase();
  const name = (borrowed ? program : undefined) ?? given ?? program ?? text("media.name") ?? "App";
  const icons = [text("application.icon_name"), text("application.icon-name")];
  const aliases = [id, program, name.toLowerCase().replaceAll(" ", "-")];
  return {
    key: id ?? name,
    name,
    title: title === undefined || title === name || EMPTY_TITLE.test(title) ? null : title,
    icon: iconOf(borrowed ? [...aliases, ...icons] : [...icons, ...aliases]),
  };
}

export function appsOf(snapshot: ServerSnapshot | null): AppStream[] {
  if (!snapshot) return [];
  return appInputsOf(snapshot)
    .map((input) => ({
      ...identify(input.properties),
      id: String(input.index),
      artist: tidy(input.properties["media.artist"]),
      input,
    }))
    .toSorted((a, b) => a.input.index - b.input.index);
}

/** Without Roomtone's own recordings, other mixers' meters and the insides of virtual devices. */
export function recordingAppsOf(snapshot: ServerSnapshot | null): RecordingAppState[] {
  return (snapshot?.sourceOutputs ?? [])
    .filter(
      ({ properties, isMeter }) => !isMeter && properties["application.id"] !== APPLICATION_ID,
    )
    .filter(
      ({ properties }) => "application.name" in properties && !("node.link-group" in properties),
    )
    .map(({ index, source, properties }) => {
      const { name, icon } = identify(properties);
      const input = snapshot?.sources.find((one) => one.index === source)?.name ?? null;
      return { id: String(index), name, icon, input };
    });
}
