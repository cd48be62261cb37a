// Dragging rooms into and out of groups, and rooms and groups into another order. Menus and
// buttons do the same from the keyboard.

import { useState, type DragEvent, type HTMLAttributes } from "react";
import { create } from "zustand";
import type { ListKind } from "../../state/layout";

export interface Dragged {
  kind: ListKind | "members" | "speakers";
  id: string;
  /** The group that a member can be taken out of. */
  fromGroup?: string;
}

/** "into" takes it in. The others put it beside the target. */
export type Landing = "into" | "before" | "after";

/** Not text, so that other programs and our own fields do not take the drop. */
const DRAG_TYPE = "application/x-roomtone";

const useDrag = create<{ dragged: Dragged | null }>(() => ({ dragged: null }));

function endDrag(): void {
  useDrag.setState({ dragged: null });
}

export function dragProps(dragged: Dragged): HTMLAttributes<HTMLElement> {
  return {
    draggable: true,
    onDragStart(event) {
      event.dataTransfer.setData(DRAG_TYPE, dragged.id);
      useDrag.setState({ dragged });
    },
    onDragEnd: endDrag,
  };
}

/**
 * Props for a drop target, which `landingOf` refuses with null. `data-drop` is the landing while
 * the pointer is over it, and otherwise "possible" if it would take the dragged thing in.
 */
export function useDrop(
  landingOf: (dragged: Dragged) => Landing | null,
  onDrop: (dragged: Dragged, landing: Landing) => void,
): HTMLAttributes<HTMLElement> & { "data-drop"?: Landing | "possible" } {
  const dragged = useDrag((state) => state.dragged);
  const [hovering, setHovering] = useState<Dragged | null>(null);
  const landing = dragged && landingOf(dragged);
  if (dragged === null || landing === null) return {};
  const hover = (event: DragEvent): void => {
    event.preventDefault();
    setHovering(dragged);
  };
  const waiting = landing === "into" ? "possible" : undefined;
  return {
    "data-drop": hovering === dragged ? landing : waiting,
    onDragEnter: hover,
    onDragOver: hover,
    onDragLeave({ currentTarget, relatedTarget }) {
      if (!(relatedTarget instanceof Node && currentTarget.contains(relatedTarget)))
        setHovering(null);
    },
    onDrop(event) {
      event.preventDefault();
      setHovering(null);
      // The dragged row may be gone before it hears that the drag has ended.
      endDrag();
      onDrop(dragged, landing);
    },
  };
}
