import { isObject } from "../../shared/objects";

/**
 * Returns a value equal to `next` in which every part that has not changed is the very object of
 * `previous`. A list that grows arrives as a fresh copy; this lets selectors compare by identity.
 */
export function share<Value>(previous: unknown, next: Value): Value {
  if (previous === next) return next;
  if (Array.isArray(previous) && Array.isArray(next)) return shareList(previous, next) as Value;
  if (!isObject(previous) || !isObject(next)) return next;
  const entries = Object.entries(next).map(
    ([key, value]) => [key, share(previous[key], value)] as const,
  );
  const same =
    entries.length === Object.keys(previous).length &&
    entries.every(([key, value]) => key in previous && previous[key] === value);
  return (same ? previous : Object.fromEntries(entries)) as Value;
}

/** Items with an id are matched by it, so that a new room does not make those below it look new. */
function shareList(previous: unknown[], next: unknown[]): unknown[] {
  const byId = new Map(previous.map((item, index) => [idOf(item) ?? index, item]));
  const items = next.map((item, index) => share(byId.get(idOf(item) ?? index), item));
  const same = items.length === previous.length && items.every((item, i) => item === previous[i]);
  return same ? previous : items;
}

function idOf(item: unknown): unknown {
  return isObject(item) ? item.id : undefined;
}
