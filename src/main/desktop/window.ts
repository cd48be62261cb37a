import { screen, type BrowserWindow } from "electron";
import { openPageWindow } from "./page-window";
import type { DesktopStore } from "./store";

const MIN_SIDE = 360;

/** Exists only while it is open: closing it ends its renderer. */
export class MainWindow {
  private window: BrowserWindow | null = null;

  constructor(private readonly store: DesktopStore) {}

  show(): void {
    if (!this.window) return this.open();
    if (this.window.isMinimized()) this.window.restore();
    this.window.show();
  }

  private open(): void {
    const { data } = this.store;
    const areas = screen.getAllDisplays().map(({ workAreaSize }) => workAreaSize);
    const fit = (side: "width" | "height"): number =>
      Math.max(MIN_SIDE, Math.min(data[side], Math.max(...areas.map((area) => area[side]))));
    const window = openPageWindow({
      width: fit("width"),
      height: fit("height"),
      minWidth: MIN_SIDE,
      minHeight: MIN_SIDE,
    });
    this.window = window;
    if (data.maximized) window.webContents.once("did-finish-load", () => window.maximize());
    const remember = (): void => {
      if (!window.isVisible() || window.isFullScreen()) return;
      const { width, height } = window.getNormalBounds();
      Object.assign(data, { width, height, maximized: window.isMaximized() });
      this.store.save();
    };
    window.on("resize", remember).on("maximize", remember).on("unmaximize", remember);
    window.once("closed", () => (this.window = null));
  }
}
