import type { SinkInput } from "./introspect";

const EVENT_ROLE = /^(event|notification|a11y|accessibility|alarm|ringtone)$/i;

/** By its own word it is no music, however long it lasts. */
export function isEvent({ properties }: SinkInput): boolean {
  return EVENT_ROLE.test(properties["media.role"] ?? "");
}
