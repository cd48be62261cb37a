import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { growth } from "../analysis/statistics";
import type { MetricName } from "./metrics";
import { Results, type Result, type Run } from "./results";
import { ratioText, summaryText, valuesOf, verdictOf } from "./verdict";

function runOf(value: number, more: Partial<Run> = {}): Run {
  return { value, settleSeconds: 45, measureSeconds: 300, at: "", ...more };
}

function resultOf(metric: MetricName, values: number[], more: Partial<Result> = {}): Result {
  const runs = values.map((value) => runOf(value));
  return { metric, server: "pipewire", player: "roomtone", runs, ...more };
}

it.each([
  [resultOf("skew", [0, 21, 90]), "met"],
  [resultOf("skew", [0, 22, 90]), "missed"],
  [resultOf("skew", [900], { player: "sendspin" }), ""],
  [resultOf("driftThdn1k", [-94]), "missed"],
  [resultOf("loadGlitches", [0, 0, 1]), "missed"],
  [resultOf("loadGlitches", [], { runs: [runOf(0, { measureSeconds: 9 })] }), "met for 9 s only"],
  [resultOf("flatness", [], { runs: [runOf(100, { excused: true })] }), "not judged"],
  [resultOf("roomsCpu", [30], { variant: "32 rooms" }), "missed"],
  [resultOf("roomsCpu", [30], { variant: "16 rooms" }), ""],
  [resultOf("groupAdds", [70]), "met"],
  [resultOf("groupAdds", [70], { server: "pulseaudio" }), "missed"],
  [resultOf("cpu", [1]), "not judged"],
])("gives verdict %#", (result, verdict) => {
  expect(verdictOf(result, [result])).toBe(verdict);
});

it("compares with the peer on the same sound server", () => {
  const ours = resultOf("cpu", [4, 2, 9]);
  const peer = resultOf("cpu", [3], { player: "snapclient" });
  const all = [resultOf("cpu", [8], { player: "snapclient", server: "pulseaudio" }), ours, peer];
  expect(summaryText(ours)).toBe("4% of a core (2 to 9)");
  expect(verdictOf(ours, all)).toBe("missed");
  expect(ratioText(peer, all)).toBe("0.75×");
});

it("sees growth through a sawtooth, and none in one spike", () => {
  const series = Array.from({ length: 100 }, (_, index) => 80 + (index % 4));
  expect(growth(series.with(99, 500))).toBe(0);
  expect(growth(series.map((size, index) => size + index / 10))).toBeCloseTo(8);
});

it("merges invocations: a result is replaced or added to, and the others stay", () => {
  const folder = mkdtempSync(join(tmpdir(), "roomtone-bench-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const invoke = (adding: boolean, variant: string, values: number[]): number[][] => {
    const results = new Results(folder, adding);
    for (const value of values) results.add(resultOf("roomsCpu", [], { variant }), runOf(value));
    return results.all().map(valuesOf);
  };
  invoke(false, "4 rooms", [1, 2]);
  expect(invoke(false, "32 rooms", [3])).toEqual([[1, 2], [3]]);
  expect(invoke(false, "32 rooms", [4])).toEqual([[1, 2], [4]]);
  expect(invoke(true, "4 rooms", [5])).toEqual([[1, 2, 5], [4]]);
});
