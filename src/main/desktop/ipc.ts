import { ipcMain, type IpcMainEvent, type IpcMainInvokeEvent, type WebContents } from "electron";
import type { Reply } from "../../shared/commands";
import { COMMAND_CHANNEL, STATE_CHANNEL } from "../../shared/ipc";
import { patchBetween, type Patch } from "../../shared/patch";
import type { Roomtone } from "../../shared/roomtone";
import type { AppState } from "../../shared/state";
import { PAGE_URL } from "./page";

/** Mirrors the core's state to every page of ours that asks, and passes its commands on. */
export function serveIpc(core: Roomtone): void {
  const watchers = new Set<WebContents>();
  /** What they have. */
  let sent: AppState = core.state();

  core.subscribe((state) => {
    const patch = watchers.size > 0 && patchBetween(sent, state);
    sent = state;
    if (!patch) return;
    for (const contents of watchers) {
      if (contents.isDestroyed()) watchers.delete(contents);
      else if (!contents.isCrashed()) contents.send(STATE_CHANNEL, patch);
    }
  });

  ipcMain.on(STATE_CHANNEL, (event) => {
    if (!isFromOurPage(event)) return;
    watchers.add(event.sender);
    event.sender.send(STATE_CHANNEL, { value: sent } satisfies Patch);
  });

  ipcMain.handle(COMMAND_CHANNEL, (event, command: unknown): Promise<Reply> | Reply =>
    isFromOurPage(event)
      ? core.execute(command)
      : { ok: false, error: "Only Roomtone's own window may send commands" },
  );
}

function isFromOurPage({ senderFrame }: IpcMainEvent | IpcMainInvokeEvent): boolean {
  return senderFrame?.url.split("#")[0] === PAGE_URL && senderFrame.parent === null;
}
