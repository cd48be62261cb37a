import type { Handlers } from "../../../shared/handlers";
import type { LayoutState } from "../../../shared/mixer";
import type { FeatureDeps } from "../deps";
import { notFound } from "../rooms/names";
import { lookUpTarget } from "../routes/places";

/** Those of groups that are long gone drop out. */
const MAX_FOLDS = 200;

export function layoutOf({ settings, groups, rooms }: FeatureDeps): LayoutState {
  const stored = settings.mixer.layout;
  const existing = [...groups.all, ...rooms.all].map(({ id }) => id);
  const order = [...new Set([...stored.order.filter((id) => existing.includes(id)), ...existing])];
  const hidden = order.filter((id) => stored.hidden.includes(id));
  const pinned = order.filter((id) => stored.pinned.includes(id) && !hidden.includes(id));
  return { order, pinned, hidden, folds: { ...settings.mixer.folds } };
}

export function layoutCommands(deps: FeatureDeps): Handlers<`mixer/layout/${string}`> {
  const stored = deps.settings.mixer.layout;
  const idOf = (reference: string): string => {
    const target = lookUpTarget(deps, reference);
    if (target) return target.id;
    throw notFound("room or group", reference, deps.rooms.named);
  };
  const mark = (list: "pinned" | "hidden", id: string, marked: boolean): void => {
    stored[list] = layoutOf(deps)[list].filter((other) => other !== id);
    if (!marked) return;
    const opposite = list === "pinned" ? "hidden" : "pinned";
    stored[opposite] = stored[opposite].filter((other) => other !== id);
    stored[list].push(id);
  };
  return {
    "mixer/layout/pin": ({ target, pinned }) => mark("pinned", idOf(target), pinned),
    "mixer/layout/hide": ({ target, hidden }) => mark("hidden", idOf(target), hidden),
    "mixer/layout/fold": ({ fold, open }) => {
      const { mixer } = deps.settings;
      const others = Object.entries(mixer.folds ?? {}).filter(([key]) => key !== fold);
      mixer.folds = Object.fromEntries([...others.slice(1 - MAX_FOLDS), [fold, open]]);
    },
    "mixer/layout/move": ({ target, before }) => {
      const id = idOf(target);
      const next = before === null ? null : idOf(before);
      if (next === id) return;
      const others = layoutOf(deps).order.filter((other) => other !== id);
      stored.order = others.toSpliced(next === null ? others.length : others.indexOf(next), 0, id);
    },
  };
}
