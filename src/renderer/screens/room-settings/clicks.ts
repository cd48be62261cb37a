import { useEffect } from "react";
import { useShallow } from "zustand/react/shallow";
import { send } from "../../state/commands";
import { useAppState } from "../../state/mirror";

export function playClicks(rooms: string[]): void {
  send({ type: "room/clicks", rooms });
}

function stopClicks(): void {
  playClicks([]);
}

export function useClickingIds(): string[] {
  return useAppState(
    useShallow(({ rooms }) => rooms.flatMap(({ id, settings }) => (settings.clicking ? id : []))),
  );
}

/** Closing the whole window closes the dialog too, though React never hears of it. */
export function useClicksEndWithDialog(): void {
  useEffect(() => {
    window.addEventListener("pagehide", stopClicks);
    return () => {
      window.removeEventListener("pagehide", stopClicks);
      stopClicks();
    };
  }, []);
}
