import { useState } from "react";
import { HeldValue } from "./held-value";

export interface Held {
  value: number;
  change: (value: number) => void;
  /** Holds the value until the pointer lets go. */
  grab: () => void;
}

/** The core's value, or the user's while they move it. `send` must not reject. */
export function useHeld(value: number, send: (value: number) => Promise<unknown>): Held {
  const [shown, setShown] = useState<number | null>(null);
  const [held] = useState(() => new HeldValue(setShown));
  return {
    value: shown ?? value,
    change: (next) => void held.set(next, send),
    grab() {
      const listening = new AbortController();
      const release = (): void => {
        listening.abort();
        held.release();
      };
      setShown(shown ?? value);
      held.grab();
      for (const type of ["pointerup", "pointercancel"]) {
        window.addEventListener(type, release, { capture: true, signal: listening.signal });
      }
    },
  };
}
