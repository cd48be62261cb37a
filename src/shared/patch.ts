// What has changed between two states, so that a slider's step does not send the whole of one.

import { isObject } from "./objects";

/** A whole new value, or the changes within a list of the same length or an object of the same keys. */
export type Patch = { value: unknown } | { within: [key: string | number, patch: Patch][] };

function keysInCommon(before: unknown, after: unknown): (string | number)[] | null {
  if (Array.isArray(before) && Array.isArray(after)) {
    return before.length === after.length ? [...after.keys()] : null;
  }
  if (!isObject(before) || !isObject(after)) return null;
  const keys = Object.keys(after);
  const isSame = keys.length === Object.keys(before).length;
  return isSame && keys.every((key) => Object.hasOwn(before, key)) ? keys : null;
}

function partOf(whole: unknown, key: string | number): unknown {
  return (whole as Record<string | number, unknown>)[key];
}

/** Null if they are equal. */
export function patchBetween(before: unknown, after: unknown): Patch | null {
  if (Object.is(before, after)) return null;
  const keys = keysInCommon(before, after);
  if (!keys) return { value: after };
  const within = keys.flatMap((key): [string | number, Patch][] => {
    const patch = patchBetween(partOf(before, key), partOf(after, key));
    return patch ? [[key, patch]] : [];
  });
  return within.length > 0 ? { within } : null;
}

/** Leaves `before` as it is, and shares with it all that has not changed. */
export function applyPatch(before: unknown, patch: Patch): unknown {
  if ("value" in patch) return patch.value;
  const changes = new Map(patch.within);
  const patched = (part: unknown, key: string | number): unknown => {
    const inner = changes.get(key);
    return inner ? applyPatch(part, inner) : part;
  };
  if (Array.isArray(before)) return before.map(patched);
  const entries = Object.entries(before as object);
  return Object.fromEntries(entries.map(([key, part]) => [key, patched(part, key)]));
}
