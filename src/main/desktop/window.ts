import { BrowserWindow, Menu, nativeTheme } from "electron";
import { builtFile, confineToPage, createPageSession, PAGE_URL } from "./page";

/** The page's `--canvas`, which shows at the edges during a resize. */
const CANVAS = { light: "#f3f4f5", dark: "#141618" };
/** A page that crashes sooner than this after a reload would only crash again. */
const RELOAD_PAUSE_MS = 10_000;

export class MainWindow {
  private window: BrowserWindow | null = null;

  open(): void {
    // Never shown: it is there for its shortcuts.
    Menu.setApplicationMenu(
      Menu.buildFromTemplate([
        {
          label: "Roomtone",
          submenu: (["zoomIn", "zoomOut", "resetZoom", "close", "quit"] as const).map((role) => ({
            role,
          })),
        },
      ]),
    );
    const window = new BrowserWindow({
      title: "Roomtone",
      icon: builtFile("window/icon.png"),
      width: 1040,
      height: 700,
      minWidth: 360,
      minHeight: 360,
      show: false,
      backgroundColor: nativeTheme.shouldUseDarkColors ? CANVAS.dark : CANVAS.light,
      webPreferences: {
        session: createPageSession(),
        preload: builtFile("preload.cjs"),
        contextIsolation: true,
        sandbox: true,
        nodeIntegration: false,
        spellcheck: false,
      },
    });
    this.window = window;
    window.setMenuBarVisibility(false);
    confineToPage(window.webContents);
    reloadAfterCrash(window);
    window.once("ready-to-show", () => window.show());
    window.once("closed", () => (this.window = null));
    window.loadURL(PAGE_URL).catch((error: unknown) => {
      if (!window.isDestroyed()) console.error("The window did not load:", error);
    });
  }

  /** Does nothing while the app starts or stops. */
  raise(): void {
    if (this.window?.isMinimized()) this.window.restore();
    this.window?.show();
  }
}

function reloadAfterCrash(window: BrowserWindow): void {
  let reloadedAtMs = 0;
  window.webContents.on("render-process-gone", () => {
    if (Date.now() - reloadedAtMs < RELOAD_PAUSE_MS) return;
    reloadedAtMs = Date.now();
    // Navigating from inside this event crashes Chromium.
    setImmediate(() => {
      if (!window.isDestroyed()) window.reload();
    });
  });
}
