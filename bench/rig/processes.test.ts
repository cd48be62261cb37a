import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, it, onTestFinished } from "vitest";
import { familyOf, pssMb } from "./processes";

const WORKER = `
  globalThis.held = Buffer.alloc(200e6, 1);
  const usedSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
  while (usedSeconds() < 0.4);
  console.log(usedSeconds());
  process.stdin.resume();`;

it("counts a descendant's CPU time and memory", async () => {
  const shell = spawn("sh", ["-c", '"$0" -e "$1"; true', process.execPath, WORKER]);
  onTestFinished(() => void shell.stdin.end());
  const ownAccount = Number(String(await once(shell.stdout, "data")));

  const counted = familyOf([shell.pid!]).reduce((sum, { cpuSeconds }) => sum + cpuSeconds, 0);
  expect(counted).toBeCloseTo(ownAccount, 1);
  expect(pssMb([shell.pid!])).toBeGreaterThan(200);
  expect(pssMb([shell.pid!])).toBeLessThan(270);
});
