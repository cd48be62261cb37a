import { app as electron, Menu, powerSaveBlocker } from "electron";
import type { Roomtone } from "../../shared/roomtone";
import { keepAwake, type Inhibitor } from "../integrations/awake/keep-awake";
import { serveIpc } from "./ipc";
import { notifyOfTrust } from "./notifications";
import { QuickWindow } from "./quick-window";
import type { DesktopStore } from "./store";
import { AppTray } from "./tray/tray";
import { MainWindow } from "./window";

const SHORTCUTS = ["zoomIn", "zoomOut", "resetZoom", "close", "quit"] as const;

/** GNOME and KDE decide on sleep themselves, and do not look at logind's locks first. */
const inhibitWithDesktop: Inhibitor = () => {
  const id = powerSaveBlocker.start("prevent-app-suspension");
  return () => void powerSaveBlocker.stop(id);
};

/** All that the desktop shows of the app. It needs Electron to be ready. */
export class Shell {
  private readonly tray: AppTray;
  private readonly window: MainWindow;
  private readonly quick = new QuickWindow();

  constructor(app: Roomtone, store: DesktopStore) {
    // Shown only on macOS, where copying and pasting need a menu too.
    const editing = process.platform === "darwin" ? [{ role: "editMenu" } as const] : [];
    Menu.setApplicationMenu(
      Menu.buildFromTemplate([
        { label: "Roomtone", submenu: SHORTCUTS.map((role) => ({ role })) },
        ...editing,
      ]),
    );
    serveIpc(app);
    this.window = new MainWindow(store);
    this.tray = new AppTray(app, store, this.quick);
    // A click in the Dock.
    electron.on("activate", () => this.showWindow());
    notifyOfTrust(app, () => this.showWindow());
    if (!app.state().demo) keepAwake(app, [inhibitWithDesktop]);
  }

  showWindow(): void {
    this.quick.close();
    this.window.show();
  }

  close(): void {
    this.tray.close();
  }
}
