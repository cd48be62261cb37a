import { app } from "electron";
import { mayUseWayland } from "./wayland";

/**
 * Leaves out the processes that a page of sliders has no use for: it needs no GPU, and loads
 * nothing from the network. The renderer keeps its own process and its sandbox.
 */
export function trimChromium(): void {
  const { commandLine } = app;
  const addFeature = (list: string, feature: string): void => {
    const given = commandLine.getSwitchValue(list);
    commandLine.appendSwitch(list, given ? `${given},${feature}` : feature);
  };
  app.disableHardwareAcceleration();
  // On Wayland, Chromium would then hang at quit.
  if (!mayUseWayland()) commandLine.appendSwitch("in-process-gpu");
  // Chromium and GTK would each still load the system's OpenGL driver, which is tens of megabytes.
  commandLine.appendSwitch("use-gl", "disabled");
  process.env.GDK_GL = "disable";
  commandLine.appendSwitch("disable-software-rasterizer");
  commandLine.appendSwitch("disable-background-networking");
  addFeature("enable-features", "NetworkServiceInProcess2");
  addFeature("disable-features", "SpareRendererForSitePerProcess");
}
