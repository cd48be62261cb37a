import { contextBridge, ipcRenderer } from "electron";
import { COMMAND_CHANNEL, STATE_CHANNEL, type WindowApi } from "../../shared/ipc";
import type { Patch } from "../../shared/patch";

const api: WindowApi = {
  watch(listener) {
    // Until its own answer comes, a page that has reloaded still gets the patches for its former self.
    let hasWhole = false;
    ipcRenderer.on(STATE_CHANNEL, (_event, patch: Patch) => {
      hasWhole ||= "value" in patch;
      if (hasWhole) listener(patch);
    });
    ipcRenderer.send(STATE_CHANNEL);
  },
  execute: (command) => ipcRenderer.invoke(COMMAND_CHANNEL, command),
};

contextBridge.exposeInMainWorld("roomtone", api);
