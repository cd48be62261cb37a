// Sleep timers and quiet hours.

import * as z from "zod";
import { command, target } from "./command-schema";
import { volumeField } from "./fields";
import { plain } from "./words";

const MAX_SLEEP_SECONDS = 24 * 3600;
const NAMED_TIMES = new Map([
  ["midnight", "00:00"],
  ["noon", "12:00"],
]);

/** "22:30" from "22.30", "2230", "22h30" or "10:30 pm". Null if it is no time of day. */
export function timeOfDay(typed: string): string | null {
  const text = plain(typed);
  const match = /^(\d{1,2})(?:[:.h]?([0-5]\d)(?::00)?|h)? ?(?:([ap])\.?m?\.?)?$/.exec(text);
  if (!match) return NAMED_TIMES.get(text) ?? null;
  const [, digits, minutes = "00", half] = match;
  const hour = Number(digits);
  const isValid = half ? hour >= 1 && hour <= 12 : hour < 24 || (hour === 24 && minutes === "00");
  if (!isValid) return null;
  const hourOfDay = half ? (hour % 12) + (half === "p" ? 12 : 0) : hour % 24;
  return `${String(hourOfDay).padStart(2, "0")}:${minutes}`;
}

const timeField = z
  .string()
  .transform(timeOfDay)
  .pipe(z.string({ error: "A time of day is written like 22:30 or 10:30 pm" }));

export const quietHoursField = z
  .object({ from: timeField, to: timeField, maxVolume: volumeField })
  .refine(({ from, to }) => from !== to, {
    error: "Quiet hours must end at another time than they begin",
  });

/** The times are on this computer's clock, as "HH:MM". */
export type QuietHours = z.infer<typeof quietHoursField>;

export interface QuietHoursState extends QuietHours {
  active: boolean;
}

export interface SleepTimerState {
  /** The id of a room, a speaker or a group. */
  target: string;
  name: string;
  /** When it mutes, as `Date.now()` counts. */
  endsAtEpochMs: number;
}

const sleepError = "A sleep timer runs for a second to 24 hours";

export const timerCommands = [
  // Null cancels it.
  command("sleep/set", {
    target,
    seconds: z
      .int({ error: sleepError })
      .min(1, { error: sleepError })
      .max(MAX_SLEEP_SECONDS, { error: sleepError })
      .nullable(),
  }),
  // For a group, each of its present members gets them.
  command("quiet-hours/set", { target, hours: quietHoursField.nullable() }),
] as const;

/** "HH:MM" in this computer's time zone. */
export function clockTimeOf(date: Date): string {
  return date.toTimeString().slice(0, 5);
}

export function quietLimitOf(hours: QuietHoursState | null): number {
  return hours?.active ? hours.maxVolume : 100;
}

export function describeQuietHours({ from, to, maxVolume }: QuietHours): string {
  return `At most ${maxVolume} from ${from} to ${to}`;
}

export function describeSleepTimer({ endsAtEpochMs }: SleepTimerState): string {
  return `Sleeps at ${clockTimeOf(new Date(endsAtEpochMs))}`;
}
