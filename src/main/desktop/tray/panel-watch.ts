import type { EventEmitter } from "node:events";

const WATCHER = "org.kde.StatusNotifierWatcher";
const RULES = [
  `type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg0='${WATCHER}'`,
  `type='signal',interface='${WATCHER}',member='StatusNotifierHostRegistered'`,
];
const BUS_ANSWERS_WITHIN_MS = 2000;

/**
 * Calls back whenever a panel's tray comes onto the session bus. Settles once none can be missed,
 * or once it is clear that there is no bus.
 */
export async function watchForPanels(onPanel: () => void): Promise<void> {
  if (process.platform !== "linux") return;
  const { Message, sessionBus } = await import("@jellybrick/dbus-next");
  await new Promise<unknown>((resolve) => {
    setTimeout(resolve, BUS_ANSWERS_WITHIN_MS).unref();
    const bus = sessionBus();
    (bus as EventEmitter).on("error", resolve);
    bus.on("message", ({ member, body: [, , newOwner] }) => {
      const hasCome = member === "NameOwnerChanged" && newOwner !== "";
      if (hasCome || member === "StatusNotifierHostRegistered") onPanel();
    });
    const daemon = "org.freedesktop.DBus";
    const call = { destination: daemon, interface: daemon, path: "/org/freedesktop/DBus" };
    const added = RULES.map((rule) =>
      bus.call(new Message({ ...call, member: "AddMatch", signature: "s", body: [rule] })),
    );
    Promise.all(added).then(resolve, resolve);
  }).catch(() => {});
}
