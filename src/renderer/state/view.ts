// What is on screen. The core knows nothing of this.

import type { ReactElement } from "react";
import { create } from "zustand";

export type ScreenId = "rooms" | "apps" | "devices" | "server" | "settings";

export const useView = create<{ screen: ScreenId; dialog: ReactElement | null }>(() => ({
  screen: "rooms",
  dialog: null,
}));

export function showScreen(screen: ScreenId): void {
  useView.setState({ screen });
}

/** The shell holds the dialog, so it outlives the menu or the row that opened it. */
export function openDialog(dialog: ReactElement): void {
  useView.setState({ dialog });
}

export function closeDialog(): void {
  useView.setState({ dialog: null });
}
