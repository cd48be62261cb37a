// Moving a room or a group among its neighbours: those of its kind, on its shelf.

import type { KeyboardEvent } from "react";
import { send } from "../../state/commands";
import { idsOn, shelfOf, type ListKind } from "../../state/layout";
import { currentState } from "../../state/mirror";
import type { Dragged, Landing } from "./drag";

function neighbours(kind: ListKind, id: string): string[] {
  const state = currentState();
  return idsOn(state, kind, [shelfOf(state, id)]);
}

/** Where the dragged thing goes when it is dropped on `id`: it takes that one's place. */
export function landingBeside(kind: ListKind, id: string, dragged: Dragged): Landing | null {
  const ids = neighbours(kind, id);
  if (dragged.kind !== kind || dragged.id === id || !ids.includes(dragged.id)) return null;
  return ids.indexOf(dragged.id) < ids.indexOf(id) ? "after" : "before";
}

export function moveBeside(target: string, other: string, landing: Landing): void {
  const { order } = currentState().mixer.layout;
  const before = landing === "after" ? (order[order.indexOf(other) + 1] ?? null) : other;
  send({ type: "mixer/layout/move", target, before });
}

/** The action that moves it one place up (-1) or down (1). Undefined at the end of its shelf. */
export function stepOf(kind: ListKind, id: string, step: -1 | 1): (() => void) | undefined {
  const ids = neighbours(kind, id);
  const other = ids[ids.indexOf(id) + step];
  if (other === undefined) return undefined;
  return () => moveBeside(id, other, step === 1 ? "after" : "before");
}

/** Alt with Up or Down. For the capture phase, or a slider would take the arrow. */
export function moveOnShortcut(kind: ListKind, id: string, event: KeyboardEvent): void {
  if (!event.altKey || (event.key !== "ArrowUp" && event.key !== "ArrowDown")) return;
  event.preventDefault();
  event.stopPropagation();
  stepOf(kind, id, event.key === "ArrowUp" ? -1 : 1)?.();
}
