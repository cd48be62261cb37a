import {
  BrowserWindow,
  nativeTheme,
  type BrowserWindowConstructorOptions,
  type Session,
} from "electron";
import { codeOf } from "../base/errors";
import { builtFile, confineToPage, createPageSession, PAGE_URL } from "./page";

/** The page's `--canvas`, which shows at the edges during a resize. */
const CANVAS = { light: "#f3f4f5", dark: "#141618" };
/** A page that crashes sooner than this after a reload would only crash again. */
const RELOAD_PAUSE_MS = 10_000;

let session: Session | undefined;

/** A window with our page in it, which shows itself once there is something to see. */
export function openPageWindow(options: BrowserWindowConstructorOptions, hash = ""): BrowserWindow {
  const window = new BrowserWindow({
    title: "Roomtone",
    icon: builtFile("window/icon.png"),
    show: false,
    backgroundColor: nativeTheme.shouldUseDarkColors ? CANVAS.dark : CANVAS.light,
    ...options,
    webPreferences: {
      session: (session ??= createPageSession()),
      preload: builtFile("preload.cjs"),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
      webgl: false,
    },
  });
  window.setMenuBarVisibility(false);
  confineToPage(window.webContents);
  reloadAfterCrash(window);
  // Not at "ready-to-show": on Wayland a hidden window is never painted, so that never comes.
  window.webContents.once("did-finish-load", () => window.show());
  window.loadURL(PAGE_URL + hash).catch((error: unknown) => {
    // These two mean that the renderer has gone, which `reloadAfterCrash` deals with.
    if (["ERR_ABORTED", "ERR_FAILED"].includes(codeOf(error) ?? "")) return;
    if (!window.isDestroyed()) console.error("The window did not load:", error);
  });
  return window;
}

/** A page that keeps crashing is closed, so that opening the window again starts afresh. */
function reloadAfterCrash(window: BrowserWindow): void {
  let reloadedAtMs = 0;
  window.webContents.on("render-process-gone", () => {
    const keepsCrashing = Date.now() - reloadedAtMs < RELOAD_PAUSE_MS;
    reloadedAtMs = Date.now();
    // Navigating from inside this event crashes Chromium.
    setImmediate(() => {
      if (window.isDestroyed()) return;
      if (keepsCrashing) window.destroy();
      else window.reload();
    });
  });
}
