import { trendsOf, type Sample } from "./resources";

/** Rooms are meant to be back this soon after the cause has ended. */
const PROMPT_SECONDS = 10;

export interface Outcome {
  kind: string;
  /** Null: not all came back. */
  backSeconds: number | null;
  complaints: string[];
}

export function outcomeLine(
  { kind, backSeconds, complaints }: Outcome,
  sample: Sample | null,
): string {
  const back = backSeconds === null ? "MISSED" : `back in ${backSeconds.toFixed(1)} s`;
  const held = sample && `${sample["memory (MB)"]} MB, ${sample.descriptors} descriptors`;
  return [kind.padEnd(18), back.padEnd(14), held ?? "", ...complaints].join("  ");
}

/** Prints the summary, and gives whether the run has passed. */
export function report(outcomes: Outcome[], samples: Sample[], faultsAsked: number): boolean {
  const rows = [...new Set(outcomes.map(({ kind }) => kind))].sort().map((kind) => {
    const own = outcomes.filter((outcome) => outcome.kind === kind);
    const times = own.flatMap(({ backSeconds }) => backSeconds ?? []).sort((a, b) => a - b);
    return {
      kind,
      faults: own.length,
      missed: own.length - times.length,
      complaints: own.filter(({ complaints }) => complaints.length > 0).length,
      [`over ${PROMPT_SECONDS} s`]: times.filter((seconds) => seconds > PROMPT_SECONDS).length,
      "median s": times[times.length >> 1],
      "worst s": times.at(-1),
    };
  });
  const trends = trendsOf(samples);
  console.table(rows);
  console.table(trends);
  const bad = outcomes.filter((one) => one.backSeconds === null || one.complaints.length > 0);
  const failures = [
    ...(outcomes.length < faultsAsked ? [`only ${outcomes.length} of ${faultsAsked} faults`] : []),
    ...(bad.length > 0 ? [`${bad.length} faults ended badly`] : []),
    ...trends.flatMap(({ resource, flat }) => (flat ? [] : `${resource} not flat`)),
  ];
  console.log(failures.length > 0 ? `Failed: ${failures.join("; ")}` : "Passed");
  return failures.length === 0;
}
