/** Electron 38 and later use Wayland wherever there is one, and earlier ones when they are told to. */
export function mayUseWayland(): boolean {
  return Boolean(process.env.WAYLAND_DISPLAY) || process.env.XDG_SESSION_TYPE === "wayland";
}
