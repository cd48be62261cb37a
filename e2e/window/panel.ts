// Stands in for a desktop: its tray, its notifications and its power manager.

import { Variant } from "@jellybrick/dbus-next";
import { TestBus, type Address } from "../support/bus";

type Layout = [id: number, properties: Record<string, Variant>, children: Variant<Layout>[]];

const NOTIFICATIONS = ["/org/freedesktop/Notifications", "org.freedesktop.Notifications"] as const;

/** As a panel shows it: "_" marks a shortcut, and "__" is an underscore. */
function labelOf([, { label }]: Layout): string {
  return typeof label?.value === "string" ? label.value.replace(/_(.)/g, "$1") : "";
}

function childrenOf([, , children]: Layout): Layout[] {
  return children.map(({ value }) => value);
}

export class Panel {
  /** The titles of those on screen, by id. */
  readonly notifications = new Map<number, string>();
  sleepInhibitors = 0;
  readonly bus: TestBus;
  private item: Address | undefined;

  constructor(env: { DBUS_SESSION_BUS_ADDRESS: string }) {
    this.bus = new TestBus(env);
  }

  async start(): Promise<void> {
    let lastId = 0;
    await this.bus.serve("org.kde.StatusNotifierWatcher", "/StatusNotifierWatcher", {
      Get: () => ["v", new Variant("b", true)],
      RegisterStatusNotifierItem: ({ sender, body }) => {
        const path = /\/.*/.exec(String(body[0]))?.[0] ?? "/StatusNotifierItem";
        this.item = { destination: sender, path, interface: "org.kde.StatusNotifierItem" };
        return [""];
      },
    });
    await this.bus.serve(NOTIFICATIONS[1], NOTIFICATIONS[0], {
      GetServerInformation: () => ["ssss", "Panel", "Roomtone", "1", "1.2"],
      GetCapabilities: () => ["as", ["actions", "body", "body-markup"]],
      Notify: ({ body }) => {
        this.notifications.set(++lastId, String(body[3]));
        return ["u", lastId];
      },
      CloseNotification: ({ body }) => {
        this.notifications.delete(Number(body[0]));
        return [""];
      },
    });
    await this.bus.serve("org.gnome.SessionManager", "/org/gnome/SessionManager", {
      Inhibit: () => ["u", ++this.sleepInhibitors],
      Uninhibit: () => {
        this.sleepInhibitors--;
        return [""];
      },
    });
  }

  async labels(): Promise<string[]> {
    if (!this.item) return [];
    return childrenOf((await this.menu()).root)
      .map(labelOf)
      .filter(Boolean);
  }

  /** Goes up whenever the menu is rebuilt. */
  async revision(): Promise<number> {
    return (await this.menu()).revision;
  }

  /** The labels lead through the submenus. */
  async choose(...labels: string[]): Promise<void> {
    const { address, root } = await this.menu();
    let item = root;
    for (const label of labels) {
      const child = childrenOf(item).find((candidate) => labelOf(candidate) === label);
      if (!child) throw new Error(`The menu has no ${label}`);
      item = child;
    }
    await this.bus.call(address, "Event", "isvu", item[0], "clicked", new Variant("i", 0), 0);
  }

  /** The colour at the middle of the icon's left edge, as six hex digits. */
  async iconColour(): Promise<string | undefined> {
    const [image] = await this.bus.property<[number, number, Buffer][]>(this.icon(), "IconPixmap");
    if (!image) return undefined;
    const [width, height, argb] = image;
    const start = 4 * (width * Math.floor(height / 2) + 1);
    return argb.toString("hex", start + 1, start + 4);
  }

  async clickIcon(): Promise<void> {
    await this.bus.call(this.icon(), "Activate", "ii", 0, 0);
  }

  clickNotification(id: number): void {
    this.notifications.delete(id);
    this.bus.signal(...NOTIFICATIONS, "ActionInvoked", "us", id, "default");
  }

  private icon(): Address {
    if (!this.item) throw new Error("There is no icon in the tray");
    return this.item;
  }

  private async menu(): Promise<{ address: Address; revision: number; root: Layout }> {
    const path = await this.bus.property<string>(this.icon(), "Menu");
    const address = { ...this.icon(), path, interface: "com.canonical.dbusmenu" };
    const reply = await this.bus.call<[number, Layout]>(address, "GetLayout", "iias", 0, -1, []);
    return { address, revision: reply[0], root: reply[1] };
  }
}
