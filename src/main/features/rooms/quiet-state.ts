import type { QuietHoursState } from "../../../shared/timers";
import type { StoredRoom } from "../../settings/schema";

export function quietHoursOf({
  quietHours,
  quietLimit,
}: Pick<StoredRoom, "quietHours" | "quietLimit">): QuietHoursState | null {
  return quietHours ? { ...quietHours, active: quietLimit !== undefined } : null;
}
