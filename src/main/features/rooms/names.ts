import { MAX_NAME_BYTES, truncateUtf8 } from "../../../shared/fields";
import { plain } from "../../../shared/words";
import { UserError } from "../../base/errors";
import { hint } from "../../base/nearest";

interface Named {
  id: string;
  name: string;
}

function fold(name: string): string {
  return name.normalize().trim().toLowerCase();
}

/** By id, or by name in any case. Two names that are the same in this way cannot both be had. */
export function findSame<T extends Named>(items: readonly T[], reference: string): T | undefined {
  return (
    items.find(({ id, name }) => id === reference || name === reference) ??
    items.find(({ name }) => fold(name) === fold(reference))
  );
}

/** By id, by name in any case, or as it is typed without accents if that fits only one. */
export function findNamed<T extends Named>(items: readonly T[], reference: string): T | undefined {
  const same = findSame(items, reference);
  if (same) return same;
  const alike = items.filter(({ name }) => plain(name) === plain(reference));
  return alike.length === 1 ? alike[0] : undefined;
}

/** The refusal of a name, with the nearest that there is. */
export function notFound(what: string, reference: string, items: readonly Named[]): UserError {
  const names = items.map(({ name }) => name);
  return new UserError(
    `There is no ${what} named ${JSON.stringify(reference)}${hint(reference, names)}`,
  );
}

/** Rooms, speakers and groups share one set of names, since `volume` and `mute` take any. */
export function requireFreeName(name: string, others: readonly Named[]): void {
  const holder = findSame(others, name);
  if (holder) throw new UserError(`The name "${holder.name}" is already taken`);
}

/** A valid name made from any text, numbered if it is taken. */
export function freeNameFrom(text: string, others: readonly Named[], fallback: string): string {
  const base = text.replace(/\p{Cc}+/gu, " ").trim() || fallback;
  for (let number = 1; ; number++) {
    const suffix = number === 1 ? "" : ` ${number}`;
    const name = truncateUtf8(base, MAX_NAME_BYTES - suffix.length).trimEnd() + suffix;
    if (!findSame(others, name)) return name;
  }
}
