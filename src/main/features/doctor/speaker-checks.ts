// Network speakers. None is dialled to find out, so this is what they did when they were last wanted.

import { describeRefusal, waitsToBeTaken, type SpeakerState } from "../../../shared/speakers";
import { shellQuote } from "../../base/shell-quote";
import type { Facts, Found } from "./facts";

type Trouble = Pick<Found, "code" | "cause" | "advice">;

function troubleOf(speaker: SpeakerState): Trouble | null {
  const { name, activity, problem, url } = speaker;
  if (waitsToBeTaken(speaker)) {
    const isHeld = activity !== "left";
    const risk = isHeld ? "Taking it may stop that server's group. " : "";
    return {
      code: "speaker-held",
      cause: isHeld ? `Another server has ${name}` : `${name} was stopped by its own controls`,
      advice: `${risk}Take it on its card, or with: roomtone speaker take ${shellQuote(name)}`,
    };
  }
  if (activity === "absent") {
    const check =
      url === null ? "It has to dial this computer." : "Check its power and its network.";
    const advice = problem === null ? check : `${problem}. ${check}`;
    return { code: "speaker-absent", cause: `${name} is out of reach`, advice };
  }
  if (problem !== null)
    return { code: "speaker-refuses", cause: `${name} does not play`, advice: `${problem}.` };
  if (!speaker.muted && speaker.volume > 0) return null;
  return speaker.muted
    ? { code: "speaker-silenced", cause: `${name} is muted`, advice: "Unmute it on its card." }
    : { code: "speaker-silenced", cause: `${name} is at 0`, advice: "Turn it up on its card." };
}

export function speakerFindings({ state }: Facts): Found[] {
  const callers = state.speakerPort.refused.map((caller): Found => ({
    code: "caller-refused",
    subject: caller.address,
    severity: "warning",
    rooms: [],
    cause: describeRefusal(caller),
    advice: "If it is yours, update its software.",
  }));
  const added = state.speakers.flatMap((speaker): Found[] => {
    const trouble = speaker.added && troubleOf(speaker);
    return trouble ? [{ ...trouble, subject: speaker.id, severity: "warning", rooms: [] }] : [];
  });
  return [...added, ...callers];
}
