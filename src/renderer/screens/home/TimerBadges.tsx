import "./home.css";
import { AlarmClock, Moon } from "lucide-react";
import type { ReactNode } from "react";
import {
  describeQuietHours,
  describeSleepTimer,
  type QuietHoursState,
} from "../../../shared/timers";
import { useSleepTimer } from "../../state/selectors";

/** What a clock is doing to a room, a speaker or a group. */
export function TimerBadges({
  id,
  quietHours,
}: {
  id: string;
  quietHours: QuietHoursState | null;
}): ReactNode {
  const timer = useSleepTimer(id);
  return (
    <>
      {timer && (
        <span className="badge timer-badge">
          <AlarmClock />
          {describeSleepTimer(timer)}
        </span>
      )}
      {quietHours?.active && (
        <span className="badge timer-badge" title={describeQuietHours(quietHours)}>
          <Moon />
          Quiet until {quietHours.to}
        </span>
      )}
    </>
  );
}
