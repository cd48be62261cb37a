// The text of an XDG autostart entry.

/** An argument is quoted for a shell, and the line is then escaped as any value in the file is. */
function execArgument(argument: string): string {
  if (/^[\w/.+-]+$/.test(argument)) return argument;
  return `"${argument.replace(/["`$\\]/g, "\\$&")}"`
    .replaceAll("\\", "\\\\")
    .replaceAll("\n", "\\n")
    .replaceAll("\r", "\\r")
    .replaceAll("\t", "\\t")
    .replaceAll("%", "%%");
}

export function autostartEntry(command: string[]): string {
  return `[Desktop Entry]
Type=Application
Name=Roomtone
Comment=Starts your rooms in the tray
Icon=roomtone
Exec=${command.map(execArgument).join(" ")}
Terminal=false
`;
}

/** Desktops switch an entry off by marking it, and leave the file. */
export function isSwitchedOff(entry: string): boolean {
  return /^(Hidden\s*=\s*true|X-GNOME-Autostart-enabled\s*=\s*false)\s*$/m.test(entry);
}
