import type { DeviceChoice } from "../../../shared/mixer";
import type { Choice } from "../../ui/Select";

/** What is unplugged can still be chosen, because jack detection is often wrong. */
export function choicesOf(offered: DeviceChoice[]): Choice[] {
  return offered.map(({ id, name, available }) => ({
    id,
    name,
    note: available ? undefined : "Unplugged",
  }));
}
