// What went wrong in a run of Vitest, from its JSON report.

import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { JsonTestResults } from "vitest/reporters";

export interface TestReport {
  /** Relative to the working directory. */
  failedFiles: string[];
  /** A line for each failure, also for one that another try made good. */
  troubles: string[];
}

const MAX_CAUSE_LENGTH = 300;

export function readReport(path: string): TestReport {
  const { testResults } = JSON.parse(readFileSync(path, "utf8")) as JsonTestResults;
  const report: TestReport = { failedFiles: [], troubles: [] };
  for (const { name, status, message, assertionResults } of testResults) {
    const file = relative(".", name);
    if (status === "failed") report.failedFiles.push(file);
    if (message) report.troubles.push(`Failed: ${file}: ${causeOf(message)}`);
    for (const { fullName, status: outcome, failureMessages } of assertionResults) {
      // Later tries often fail only of what the first has left behind.
      const first = failureMessages?.[0];
      if (first === undefined) continue;
      const verdict = outcome === "passed" ? "Passed on another try" : "Failed";
      report.troubles.push(`${verdict}: ${file}: ${fullName}: ${causeOf(first)}`);
    }
  }
  return report;
}

/** The first line of a stack, and the line of the test that it leads to. */
function causeOf(stack: string): string {
  const text = stripVTControlCharacters(stack);
  const line = /\.test\.ts:(\d+)/.exec(text)?.[1];
  return text.split("\n", 1)[0]!.slice(0, MAX_CAUSE_LENGTH) + (line ? ` (line ${line})` : "");
}
