import { expect, it } from "vitest";
import { autostartEntry, isSwitchedOff } from "./autostart-entry";

it.each([
  ["/opt/roomtone-1.0/roomtone", "/opt/roomtone-1.0/roomtone"],
  ["/my music/it's", `"/my music/it's"`],
  ["/100%f", `"/100%%f"`],
  ['/$HOME/"`', '"/\\\\$HOME/\\\\"\\\\`"'],
  ["/a\\b", String.raw`"/a\\\\b"`],
  ["/a\nb", String.raw`"/a\nb"`],
])("writes the path %j as %s", (path, written) => {
  expect(autostartEntry([path, "--tray"]).split("\n")).toContain(`Exec=${written} --tray`);
});

it.each([
  ["", false],
  ["Hidden=false\nX-GNOME-Autostart-enabled=true\n", false],
  ["Hidden = true\n", true],
  ["X-GNOME-Autostart-enabled=false\n", true],
])("reads an entry that ends in %j as switched off: %s", (lines, off) => {
  expect(isSwitchedOff(autostartEntry(["roomtone"]) + lines)).toBe(off);
});
