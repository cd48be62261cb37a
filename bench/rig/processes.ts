// CPU time and memory, as Linux accounts for them.

import { readdirSync, readFileSync, readlinkSync } from "node:fs";

/** USER_HZ, which is the same on every architecture that Node runs on. */
const TICKS_PER_SECOND = 100;

export interface Process {
  pid: number;
  parent: number;
  name: string;
  cpuSeconds: number;
}

/** Empty for a process that has gone. */
export function procFile(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, "utf8");
  } catch {
    return "";
  }
}

export function allProcesses(): Process[] {
  return readdirSync("/proc").flatMap((entry) => {
    const stat = /^\d+$/.test(entry) ? procFile(Number(entry), "stat") : "";
    const [, name, rest] = /\((.*)\) (.*)/s.exec(stat) ?? [];
    if (name === undefined || rest === undefined) return [];
    const fields = rest.split(" ").map(Number);
    // User and system time, its own and that of children that have ended.
    const ticks = fields.slice(11, 15).reduce((sum, value) => sum + value);
    return { pid: Number(entry), parent: fields[1]!, name, cpuSeconds: ticks / TICKS_PER_SECOND };
  });
}

/** These processes and all their descendants. */
export function familyOf(pids: number[], all = allProcesses()): Process[] {
  return all
    .filter(({ pid }) => pids.includes(pid))
    .flatMap((member) => {
      const children = all.filter(({ parent }) => parent === member.pid).map(({ pid }) => pid);
      return [member, ...familyOf(children, all)];
    });
}

/** The function returned gives the share of one core that the families have used since. */
export function startCpuMeter(pids: number[]): () => number {
  const usedSeconds = (): number => {
    const family = familyOf(pids);
    if (family.length < pids.length) throw new Error("A measured process has ended.");
    return family.reduce((sum, { cpuSeconds }) => sum + cpuSeconds, 0);
  };
  const [fromSeconds, fromMs] = [usedSeconds(), performance.now()];
  return () => (100 * (usedSeconds() - fromSeconds)) / ((performance.now() - fromMs) / 1000);
}

function executableOf(pid: number): string | null {
  try {
    return readlinkSync(`/proc/${pid}/exe`);
  } catch {
    return null;
  }
}

/** Whether a stranger runs the same program, and so carries a share of its pages. */
export function sharesProgram(pid: number): boolean {
  const all = allProcesses();
  const family = familyOf([pid], all);
  const executable = executableOf(pid);
  return all.some((other) => !family.includes(other) && executableOf(other.pid) === executable);
}

/** Of the families, in millions of bytes. */
export function pssMb(pids: number[]): number {
  const kibibytes = familyOf(pids).map(({ pid }) =>
    Number(/^Pss:\s+(\d+)/m.exec(procFile(pid, "smaps_rollup"))?.[1] ?? 0),
  );
  return (kibibytes.reduce((sum, size) => sum + size, 0) * 1024) / 1e6;
}
