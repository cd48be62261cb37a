import { MAX_NAME_BYTES, truncateUtf8 } from "../../../shared/fields";
import { UserError } from "../../base/errors";

interface Named {
  id: string;
  name: string;
}

function fold(name: string): string {
  return name.normalize().trim().toLowerCase();
}

/** By id, or by name in any case. */
export function findNamed<T extends Named>(items: readonly T[], reference: string): T | undefined {
  return (
    items.find(({ id, name }) => id === reference || name === reference) ??
    items.find(({ name }) => fold(name) === fold(reference))
  );
}

/** Rooms and groups share one set of names, since `volume` and `mute` take either. */
export function requireFreeName(name: string, others: readonly Named[]): void {
  const holder = findNamed(others, name);
  if (holder) throw new UserError(`The name "${holder.name}" is already taken`);
}

/** A valid name made from any text, numbered if it is taken. */
export function freeNameFrom(text: string, others: readonly Named[], fallback: string): string {
  const base = text.replace(/\p{Cc}+/gu, " ").trim() || fallback;
  for (let number = 1; ; number++) {
    const suffix = number === 1 ? "" : ` ${number}`;
    const name = truncateUtf8(base, MAX_NAME_BYTES - suffix.length).trimEnd() + suffix;
    if (!findNamed(others, name)) return name;
  }
}
