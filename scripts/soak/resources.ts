import { readdirSync } from "node:fs";
import { median } from "../../bench/analysis/statistics";
import { pssMb } from "../../bench/rig/processes";
import type { House } from "./house";

/** How far each may rise and still be flat. */
const SLACK = { "memory (MB)": 30, descriptors: 2, modules: 0, "sound-server clients": 0 };

type Resource = keyof typeof SLACK;
export type Sample = Record<Resource, number>;

export interface Trend {
  resource: Resource;
  early: number;
  late: number;
  flat: boolean;
}

export async function takeSample({ app, sound }: House): Promise<Sample> {
  const count = async (list: string): Promise<number> =>
    (await sound.pactl("list", "short", list)).match(/^\d+\t/gm)?.length ?? 0;
  return {
    "memory (MB)": Math.round(pssMb([app.pid])),
    descriptors: readdirSync(`/proc/${app.pid}/fd`).length,
    modules: await count("modules"),
    "sound-server clients": await count("clients"),
  };
}

/** Compares the medians of the second quarter and the last. The first is for warming up. */
export function trendsOf(samples: Sample[]): Trend[] {
  const quarter = Math.ceil(samples.length / 4);
  const start = Math.floor(samples.length / 4);
  return (Object.keys(SLACK) as Resource[]).map((resource) => {
    const medianOf = (part: Sample[]): number => median(part.map((sample) => sample[resource]));
    const early = medianOf(samples.slice(start, start + quarter));
    const late = medianOf(samples.slice(-quarter));
    return { resource, early, late, flat: late <= early + SLACK[resource] };
  });
}
