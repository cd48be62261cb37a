import { expect, it } from "vitest";
import { loginFileOf } from "./login-files";

it("is a launch agent on macOS, in which a path stays text", () => {
  const { path, textFor } = loginFileOf({ HOME: "/Users/a" }, "darwin");
  expect(path).toBe("/Users/a/Library/LaunchAgents/app.roomtone.plist");
  expect(textFor(["/R&B/<x>", "--tray"])).toContain(
    "<array><string>/R&#38;B/&#60;x&#62;</string><string>--tray</string></array>",
  );
});

it("is a batch file in the Startup folder on Windows, in which a path stays text", () => {
  const { path, textFor } = loginFileOf({ APPDATA: "C:\\A" }, "win32");
  expect(path).toBe("C:\\A\\Microsoft\\Windows\\Start Menu\\Programs\\Startup\\Roomtone.cmd");
  expect(textFor(["C:\\R&B 100%\\r.exe", "--tray"])).toContain(
    'start "" "C:\\R&B 100%%\\r.exe" "--tray"\r\n',
  );
});
