// What `roomtone doctor` does.

import { FINDING_CODES } from "../../shared/doctor";
import { UserError } from "../base/errors";
import type { Session } from "./doctor-session";
import { diagnosisLines } from "./doctor-text";
import { printable } from "./status-text";

export interface DoctorOptions {
  json?: true;
  /** A finding's id, or a code for all that have it. */
  fix?: string;
}

/** Gives a line on each thing done. */
async function fix(session: Session, wanted: string, room: string | undefined): Promise<string[]> {
  if (!FINDING_CODES.some((code) => code === wanted.replace(/:[\da-f]{6}$/, ""))) {
    const name = JSON.stringify(wanted);
    throw new UserError(`There is no finding ${name}. "roomtone doctor" shows what can be fixed`);
  }
  const { findings } = await session.send({ type: "doctor/read", room });
  const chosen = findings.filter(({ id, code }) => wanted === id || wanted === code);
  const fixable = chosen.filter((finding) => finding.fix);
  const lines: string[] = [];
  // One that has no fix is sent all the same, to be refused with its advice.
  for (const { id, fix: shown } of fixable.length > 0 ? fixable : chosen) {
    const { outcome } = await session.send({ type: "doctor/fix", finding: id, room });
    if (outcome === "applied") lines.push(`Done: ${shown?.label}. ${shown?.caution ?? ""}`.trim());
  }
  return lines.length > 0 ? lines : ["That is not among the findings now, so nothing was changed."];
}

export async function runDoctor(
  session: Session,
  room: string | undefined,
  options: DoctorOptions,
): Promise<void> {
  const done = options.fix === undefined ? [] : await fix(session, options.fix, room);
  const answer = await session.send({
    type: options.json ? "doctor/report/read" : "doctor/read",
    room,
  });
  if (options.json) {
    for (const line of done) console.error(printable(line));
    console.log(JSON.stringify(answer, null, 2));
  } else {
    console.log([...done, ...diagnosisLines(answer, room)].map(printable).join("\n"));
  }
  if (!answer.ok) process.exitCode = 1;
}
