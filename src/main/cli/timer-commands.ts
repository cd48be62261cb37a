import type { Command as Program } from "commander";
import type { AppState } from "../../shared/state";
import { describeQuietHours, describeSleepTimer, type QuietHours } from "../../shared/timers";
import { isNothing } from "../../shared/words";
import { UserError } from "../base/errors";
import type { ControlClient } from "../integrations/socket/control-client";
import { percent, secondsOfMinutes, textOf } from "./arguments";
import { printable, sleepLines } from "./status-text";

function quietLines({ rooms, offRooms, speakers }: AppState): string[] {
  return [...rooms, ...offRooms, ...speakers].flatMap(({ name, quietHours }) =>
    quietHours
      ? `${name}: ${describeQuietHours(quietHours)}${quietHours.active ? ", and so now" : ""}`
      : [],
  );
}

/** "22:00 07:00", "22-7" or "from 10 pm to 7 am". */
function hoursIn(text: string, max: string | undefined): QuietHours {
  const [from, to, ...more] = text
    .replace(/^from\s+/i, "")
    .split(/\s*\p{Pd}\s*|\s+(?:to|till|until)\s+|\s+(?![ap]\.?m\b)/iu);
  if (!from || !to || more.length > 0)
    throw new UserError('Give two times of day, as in "22:00 07:00", or "none"');
  if (max === undefined) throw new UserError("Give the maximum for those hours, as in --max 20");
  return { from, to, maxVolume: percent(max) };
}

export function addTimerCommands(program: Program, client: ControlClient): void {
  program
    .command("sleep [name] [time|off...]")
    .description("fade out and mute after a time, such as 30min; with no name, list the timers")
    .action(async (target: string | undefined, words: string[]) => {
      if (target === undefined)
        return console.log(
          sleepLines(await client.status())
            .map(printable)
            .join("\n") || "No sleep timer is running.",
        );
      if (words.length === 0) throw new UserError('Give a time, such as 30min, or "off"');
      const isOff = isNothing(textOf(words)) || /^(0|cancel)$/i.test(textOf(words));
      const seconds = isOff ? null : secondsOfMinutes(words, "The time");
      await client.send({ type: "sleep/set", target, seconds });
      const timer = (await client.status()).sleepTimers.at(-1);
      if (timer && !isOff) console.log(printable(`${timer.name}: ${describeSleepTimer(timer)}`));
    });
  program
    .command("quiet-hours [name] [times|none...]")
    .description(
      "lower the maximum between two times of day, as in 22:00 07:00; with no name, list them",
    )
    .option("--max <volume>", "the maximum in those hours")
    .action(async (target: string | undefined, words: string[], { max }: { max?: string }) => {
      if (target === undefined)
        return console.log(
          quietLines(await client.status())
            .map(printable)
            .join("\n") || "No room has quiet hours.",
        );
      const text = textOf(words);
      await client.send({
        type: "quiet-hours/set",
        target,
        hours: isNothing(text) ? null : hoursIn(text, max),
      });
    });
}
