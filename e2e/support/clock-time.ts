/** The time of day this many hours from now, as "HH:MM". By default in this process's time zone. */
export function inHours(hours: number, timeZone?: string): string {
  const style = { timeZone, timeStyle: "short", hourCycle: "h23" } as const;
  return new Date(Date.now() + hours * 3600e3).toLocaleTimeString("en-GB", style);
}
