import { availableParallelism, cpus, release, totalmem } from "node:os";
import { join } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { markdownOf } from "./markdown";
import { METRICS } from "./metrics";
import { plotOf } from "./plot";
import type { Result } from "./results";
import { targetText, titleOf, verdictOf } from "./verdict";

function describeMachine(): string {
  const processor = `${availableParallelism()} cores of ${cpus()[0]?.model ?? process.arch}`;
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const user = process.getuid?.() === 0 ? "as root" : "as an ordinary user";
  return `${processor}, ${memory}, Linux ${release()}, Node ${process.versions.node}, ${user}`;
}

/** Writes the report's files, and gives its Markdown. */
export function writeReport(folder: string, all: Result[]): string {
  const machine = describeMachine();
  const results = all.map((result) => ({
    title: titleOf(result),
    unit: METRICS[result.metric].unit,
    target: targetText(result),
    verdict: verdictOf(result, all),
    ...result,
  }));
  const markdown = markdownOf(all, machine);
  writeFileAtomic.sync(join(folder, "results.json"), JSON.stringify({ machine, results }, null, 2));
  writeFileAtomic.sync(join(folder, "results.md"), markdown);
  const plot = plotOf(all);
  if (plot) writeFileAtomic.sync(join(folder, "peers.svg"), plot);
  return markdown;
}
