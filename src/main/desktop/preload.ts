import { contextBridge, ipcRenderer } from "electron";
import { COMMAND_CHANNEL, STATE_CHANNEL, type WindowApi } from "../../shared/ipc";
import type { AppState } from "../../shared/state";

const api: WindowApi = {
  watch(listener) {
    ipcRenderer.on(STATE_CHANNEL, (_event, state: AppState) => listener(state));
    ipcRenderer.send(STATE_CHANNEL);
  },
  execute: (command) => ipcRenderer.invoke(COMMAND_CHANNEL, command),
};

contextBridge.exposeInMainWorld("roomtone", api);
