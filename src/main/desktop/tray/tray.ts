import { isDeepStrictEqual } from "node:util";
import {
  Menu,
  nativeImage,
  Tray,
  type MenuItemConstructorOptions,
  type NativeImage,
} from "electron";
import type { Command } from "../../../shared/commands";
import type { Roomtone } from "../../../shared/roomtone";
import { log } from "../../base/log";
import { throttle } from "../../base/throttle";
import { builtFile } from "../page";
import type { QuickWindow } from "../quick-window";
import type { DesktopStore } from "../store";
import { trayMenu, type TrayAction, type TrayItem } from "./menu";
import { watchForPanels } from "./panel-watch";
import { trayStatus, type TrayIcon } from "./status";
import { templateOf } from "./template";

/** A dragged slider changes a label many times a second, and a panel fetches the menu each time. */
const REFRESH_MS = 150;

const IS_MAC = process.platform === "darwin";
/** The 22 points of the menu bar, on a Retina screen. */
const MENU_BAR_SIZE = { width: 44, height: 44 };

function imageOf(icon: TrayIcon): NativeImage | string {
  const file = builtFile(`tray/${icon}.png`);
  if (!IS_MAC) return file;
  const pixels = nativeImage.createFromPath(file).resize(MENU_BAR_SIZE).toBitmap();
  const image = nativeImage.createFromBitmap(templateOf(pixels), {
    ...MENU_BAR_SIZE,
    scaleFactor: 2,
  });
  image.setTemplateImage(true);
  return image;
}

export class AppTray {
  private tray: Tray | null = null;
  private closed = false;
  private icon: TrayIcon = "idle";
  private menu: TrayItem[][] = [];

  constructor(
    private readonly app: Roomtone,
    private readonly store: DesktopStore,
    private readonly quick: QuickWindow,
  ) {
    // An icon that is made before the panel is there never reaches it.
    const anew = throttle(REFRESH_MS, () => this.create());
    void watchForPanels(anew.request).then(() => this.create());

    const soon = throttle(REFRESH_MS, () => this.refresh());
    app.subscribe(soon.request);
  }

  /** For GNOME, Chromium keeps the icon in a temporary file until this is called. */
  close(): void {
    this.closed = true;
    this.tray?.destroy();
    this.tray = null;
  }

  private create(): void {
    if (this.closed) return;
    this.tray?.destroy();
    this.icon = trayStatus(this.app.state()).icon;
    this.tray = new Tray(imageOf(this.icon));
    // On macOS a click opens the menu.
    if (!IS_MAC) this.tray.on("click", () => this.quick.toggle());
    this.menu = [];
    this.refresh();
  }

  private refresh(): void {
    if (!this.tray) return;
    const state = this.app.state();
    const { icon, text } = trayStatus(state);
    if (icon !== this.icon) this.tray.setImage(imageOf(icon));
    this.icon = icon;

    const menu = trayMenu(state);
    if (isDeepStrictEqual(menu, this.menu)) return;
    this.menu = menu;
    const template = menu.flatMap((items): MenuItemConstructorOptions[] => [
      { type: "separator" },
      ...items.map((item) => this.templateOf(item)),
    ]);
    this.tray.setToolTip(`Roomtone: ${text}`);
    this.tray.setContextMenu(Menu.buildFromTemplate(template.slice(1)));
  }

  private templateOf({ label, action, items }: TrayItem): MenuItemConstructorOptions {
    return {
      // A single "&" marks a shortcut. Chromium does the same for D-Bus and its "_".
      label: label.replaceAll("&", "&&"),
      enabled: Boolean(action ?? items),
      click: action && (() => this.perform(action)),
      submenu: items?.map((item) => this.templateOf(item)),
    };
  }

  private perform(action: TrayAction): void {
    if (action.type === "tray/quick") return this.quick.show();
    if (action.type !== "all-rooms/mute") return this.send(action);
    // An earlier release muted room by room, and noted them here.
    const formerly = this.store.data.mutedByTray.splice(0);
    if (formerly.length > 0) this.store.save();
    if (action.muted || formerly.length === 0) return this.send(action);
    for (const target of formerly) this.send({ type: "mute/set", target, muted: false });
  }

  private send(command: Command): void {
    void this.app.execute(command).then((reply) => reply.ok || log(reply.error));
  }
}
