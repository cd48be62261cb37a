import { useEffect, useEffectEvent, type RefObject } from "react";

/** A notch of a mouse wheel is at least this; a touchpad sends many smaller moves. */
const NOTCH_PX = 50;
/** A slider that scrolls under the pointer leaves the wheel to the page for this long. */
const SCROLL_GRACE_MS = 500;

let scrolledAtMs = -Infinity;
window.addEventListener("scroll", (event) => (scrolledAtMs = event.timeStamp), { capture: true });

/** Calls back with 1 for each notch up or to the right, and with -1 for the other way. */
export function useWheelSteps(
  target: RefObject<HTMLElement | null>,
  onStep: (direction: number) => void,
): void {
  const step = useEffectEvent(onStep);
  useEffect(() => {
    const element = target.current;
    let travelPx = 0;
    const onWheel = (event: WheelEvent): void => {
      if (event.ctrlKey || event.timeStamp - scrolledAtMs < SCROLL_GRACE_MS) return;
      event.preventDefault();
      travelPx += event.deltaX - event.deltaY;
      if (Math.abs(travelPx) < NOTCH_PX) return;
      step(Math.sign(travelPx));
      travelPx = 0;
    };
    // React's own wheel listener is passive, and so cannot keep the page still.
    element?.addEventListener("wheel", onWheel, { passive: false });
    return () => element?.removeEventListener("wheel", onWheel);
  }, [target]);
}
