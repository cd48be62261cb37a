import type { Diagnosis, Finding } from "../../shared/doctor";
import { shellQuote } from "../base/shell-quote";

const HEADINGS = { fault: "Fault", warning: "Warning", note: "Note" };

function shellWord(text: string): string {
  return /^\w[\w.-]*$/.test(text) ? text : shellQuote(text);
}

function findingLines(finding: Finding, room: string | undefined): string[] {
  const { id, severity, cause, advice, fix } = finding;
  const lines = ["", `${HEADINGS[severity]}: ${cause}`, `  ${advice}`];
  if (!fix) return lines;
  const command = `roomtone doctor ${room === undefined ? "" : `${shellWord(room)} `}--fix ${id}`;
  return [...lines, `  ${fix.label}: ${command}`, ...(fix.caution ? [`  ${fix.caution}`] : [])];
}

/** `room` is as it was typed. */
export function diagnosisLines({ summary, findings }: Diagnosis, room?: string): string[] {
  return [summary, ...findings.flatMap((finding) => findingLines(finding, room))];
}
