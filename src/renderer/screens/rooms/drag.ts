// Dragging rooms into and out of groups. Menus and buttons do the same from the keyboard.

import { useState, type DragEvent, type HTMLAttributes } from "react";
import { create } from "zustand";

interface DraggedRoom {
  room: string;
  fromGroup?: string;
}

/** Not text, so that other programs and our own fields do not take the drop. */
const DRAG_TYPE = "application/x-roomtone-room";

const useDrag = create<{ dragged: DraggedRoom | null }>(() => ({ dragged: null }));

function endDrag(): void {
  useDrag.setState({ dragged: null });
}

export function roomDragProps(dragged: DraggedRoom): HTMLAttributes<HTMLElement> {
  return {
    draggable: true,
    onDragStart(event) {
      event.dataTransfer.setData(DRAG_TYPE, dragged.room);
      useDrag.setState({ dragged });
    },
    onDragEnd: endDrag,
  };
}

/** Props for a drop target. `data-drop` is "possible" during a drag that it accepts, then "over". */
export function useRoomDrop(
  accepts: (dragged: DraggedRoom) => boolean,
  onDrop: (dragged: DraggedRoom) => void,
): HTMLAttributes<HTMLElement> & { "data-drop"?: "possible" | "over" } {
  const dragged = useDrag((state) =>
    state.dragged && accepts(state.dragged) ? state.dragged : null,
  );
  const [hovering, setHovering] = useState<DraggedRoom | null>(null);
  if (dragged === null) return {};
  const hover = (event: DragEvent): void => {
    event.preventDefault();
    setHovering(dragged);
  };
  return {
    "data-drop": hovering === dragged ? "over" : "possible",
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
      onDrop(dragged);
    },
  };
}
