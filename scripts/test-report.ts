// What went wrong in a run of Vitest, from its JSON report.

import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { JsonTestResults } from "vitest/reporters";

const MAX_CAUSE_LENGTH = 300;

/** A line for each failure, and for each recording that was made again after a stall. */
export function troublesIn(path: string): string[] {
  const { testResults } = JSON.parse(readFileSync(path, "utf8")) as JsonTestResults;
  const troubles: string[] = [];
  for (const { name, message, assertionResults } of testResults) {
    const file = relative(".", name);
    if (message) troubles.push(`Failed: ${file}: ${causeOf(message)}`);
    for (const { fullName, failureMessages, meta } of assertionResults) {
      const [failure] = failureMessages ?? [];
      if ("stall" in meta)
        troubles.push(`Recorded again: ${file}: ${fullName}: ${String(meta.stall)}`);
      if (failure !== undefined) troubles.push(`Failed: ${file}: ${fullName}: ${causeOf(failure)}`);
    }
  }
  return troubles;
}

/** The first line of a stack, and the line of the test that it leads to. */
function causeOf(stack: string): string {
  const text = stripVTControlCharacters(stack);
  const line = /\.test\.ts:(\d+)/.exec(text)?.[1];
  return text.split("\n", 1)[0]!.slice(0, MAX_CAUSE_LENGTH) + (line ? ` (line ${line})` : "");
}
