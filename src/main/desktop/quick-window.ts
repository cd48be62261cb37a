import { screen, type BrowserWindow, type Point } from "electron";
import { openPageWindow } from "./page-window";
import { placeQuickWindow } from "./quick-place";
import { mayUseWayland } from "./wayland";

/** A click on the tray takes the focus first, and arrives within this. */
const CLICK_AFTER_BLUR_MS = 300;

/** Wayland does not say where the pointer is, and most panels have their tray at the top right. */
function anchor(): Point {
  if (!mayUseWayland()) return screen.getCursorScreenPoint();
  const { x, y, width } = screen.getPrimaryDisplay().workArea;
  return { x: x + width - 1, y };
}

/** The small window of the tray. Like the main one, it exists only while it is open. */
export class QuickWindow {
  private window: BrowserWindow | null = null;
  private blurredAtMs = -Infinity;

  toggle(): void {
    if (this.window) this.close();
    else if (performance.now() - this.blurredAtMs > CLICK_AFTER_BLUR_MS) this.show();
  }

  show(): void {
    if (this.window) return this.window.focus();
    const pointer = anchor();
    const window = openPageWindow(
      {
        ...placeQuickWindow(pointer, screen.getDisplayNearestPoint(pointer).workArea),
        frame: false,
        resizable: false,
        skipTaskbar: true,
        alwaysOnTop: true,
      },
      "#quick",
    );
    this.window = window;
    window.on("blur", () => {
      if (this.window !== window) return;
      this.blurredAtMs = performance.now();
      this.close();
    });
    window.webContents.on("before-input-event", (_event, { type, key }) => {
      if (type === "keyDown" && key === "Escape") this.close();
    });
    window.once("closed", () => {
      if (this.window === window) this.window = null;
    });
  }

  close(): void {
    const { window } = this;
    this.window = null;
    // Not from inside one of the window's own events.
    setImmediate(() => {
      if (window && !window.isDestroyed()) window.destroy();
    });
  }
}
