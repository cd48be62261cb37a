// Which sink inputs are apps, and what to call them.

import { APPLICATION_ID } from "../../../native/pulse/connection";
import type { ServerSnapshot, SinkInput } from "../../../native/pulse/introspect";
import type { Properties } from "../../../native/pulse/library";
import { truncateUtf8 } from "../../../shared/fields";
import { parseModuleArguments } from "../../outputs/module-arguments";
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

/** Whether it carries the sound of another sink: the far side of a pair or a filter. */
export function isFarSide(input: SinkInput, { modules, sinks }: ServerSnapshot): boolean {
  const module = modules.find(({ index }) => index === input.module);
  if (!module || module.name.includes("protocol")) return "node.link-group" in input.properties;
  if (module.name === "module-loopback") {
    return parseModuleArguments(module.argument).source?.endsWith(".monitor") ?? false;
  }
  // By name too, since the far side can show before its sink does.
  return module.name.endsWith("-sink") || sinks.some((sink) => sink.module === module.index);
}

export function appsOf(snapshot: ServerSnapshot | null): AppStream[] {
  if (!snapshot) return [];
  return snapshot.sinkInputs
    .filter((input) => input.properties["application.id"] !== APPLICATION_ID)
    .filter((input) => !isFarSide(input, snapshot))
    .map((input) => ({ ...identify(input.properties), id: String(input.index), input }))
    .toSorted((a, b) => a.input.index - b.input.index);
}
