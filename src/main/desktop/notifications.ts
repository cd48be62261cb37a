import { Notification } from "electron";
import type { Roomtone } from "../../shared/roomtone";
import type { AppState } from "../../shared/state";
import { builtFile } from "./page";
import { trustNotices } from "./trust-notices";

/** Anyone on the network can ask, under as many names as they like. */
const MAX_AT_ONCE = 3;

/** Shows each question once, and takes it back when it has been answered. */
export function notifyOfTrust(app: Roomtone, onClick: () => void): void {
  const shown = new Map<string, Notification>();
  const follow = (state: AppState): void => {
    const notices = trustNotices(state);
    for (const [key, notification] of shown) {
      if (notices.has(key)) continue;
      notification.close();
      shown.delete(key);
    }
    for (const [key, notice] of notices) {
      if (shown.has(key) || shown.size >= MAX_AT_ONCE || !Notification.isSupported()) continue;
      const notification = new Notification({ ...notice, icon: builtFile("window/icon.png") });
      shown.set(key, notification);
      notification.on("click", onClick).show();
    }
  };
  follow(app.state());
  app.subscribe(follow);
}
