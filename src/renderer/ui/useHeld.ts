import { useState } from "react";
import { HeldValue } from "./held-value";

export interface Held<Value = number> {
  value: Value;
  change: (value: Value) => void;
  /** Holds the value until the pointer lets go. */
  grab: () => void;
}

/** The core's value, or the user's while they move it. `send` must not reject. */
export function useHeld<Value>(
  value: Value,
  send: (value: Value) => Promise<unknown>,
): Held<Value> {
  const [shown, setShown] = useState<Value | null>(null);
  const [held] = useState(() => new HeldValue<Value>(setShown));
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
