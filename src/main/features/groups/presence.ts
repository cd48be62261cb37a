// Whether a room or a speaker is there to be played to.

import { setTimeout as delay } from "node:timers/promises";
import { refusalOf } from "../hearing/hearing";
import { isEnabled, isJackEmpty } from "../rooms/rooms";
import { isRoom, type Member } from "./groups";
import type { Named } from "./lookup";

const ASKING_MS = 1500;

export function absenceOf({ rooms, speakers }: Named, member: Member): string | null {
  if (!isRoom(member)) {
    const { activity = "idle" } = speakers.statuses.get(member.id) ?? {};
    return refusalOf({ name: member.name, activity });
  }
  const output = rooms.outputOf(member);
  if (!isEnabled(member)) return `${member.name} is switched off`;
  return output && !isJackEmpty(member, output) ? null : `${member.name} is unplugged`;
}

/** Whether a speaker is free is known only by asking it. A slow one holds nobody up for long. */
export async function askSpeakers({ speakers }: Named, members: Member[]): Promise<void> {
  const unsure = members.filter((member) => {
    const { activity = "idle" } = speakers.statuses.get(member.id) ?? {};
    return !isRoom(member) && !["playing", "taken-back", "left"].includes(activity);
  });
  if (unsure.length === 0) return;
  const answers = Promise.allSettled(unsure.map(({ id }) => speakers.ask("checkSpeaker", id)));
  await Promise.race([answers, delay(ASKING_MS, undefined, { ref: false })]);
}
