// The file by which each platform starts a program at login.

import { homedir } from "node:os";
import { posix, win32 } from "node:path";
import { settingsFolder } from "../../base/folders";
import { autostartEntry } from "./autostart-entry";

const AGENT = "app.roomtone";
const STARTUP_FOLDER = "Microsoft\\Windows\\Start Menu\\Programs\\Startup";

export interface LoginFile {
  path: string;
  textFor(this: void, command: string[]): string;
}

function launchAgent(command: string[]): string {
  const escaped = command.map((word) =>
    word.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0">
<dict>
  <key>Label</key><string>${AGENT}</string>
  <key>ProgramArguments</key>
  <array>${escaped.map((word) => `<string>${word}</string>`).join("")}</array>
  <key>RunAtLoad</key><true/>
  <key>ProcessType</key><string>Interactive</string>
</dict>
</plist>
`;
}

/** Code page 65001 is UTF-8. A path cannot hold a quotation mark on Windows. */
function batchFile(command: string[]): string {
  const quoted = command.map((word) => `"${word.replaceAll("%", "%%")}"`);
  return `@chcp 65001 >nul\r\n@start "" ${quoted.join(" ")}\r\n`;
}

export function loginFileOf(env: NodeJS.ProcessEnv, platform = process.platform): LoginFile {
  if (platform === "darwin") {
    const path = posix.join(env.HOME ?? homedir(), `Library/LaunchAgents/${AGENT}.plist`);
    return { path, textFor: launchAgent };
  }
  if (platform === "win32") {
    const roaming = env.APPDATA ?? win32.join(homedir(), "AppData", "Roaming");
    return { path: win32.join(roaming, STARTUP_FOLDER, "Roomtone.cmd"), textFor: batchFile };
  }
  const path = posix.join(settingsFolder(env, platform), "../autostart/roomtone.desktop");
  return { path, textFor: autostartEntry };
}
