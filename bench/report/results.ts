// Results on disk. Each has a file of its own, so a run that is cut short loses none.

import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import writeFileAtomic from "write-file-atomic";
import type { ServerKind } from "../../src/main/app/demo/private-server";
import { METRICS, type MetricName } from "./metrics";

export const PLAYERS = ["roomtone", "snapclient", "sendspin"] as const;
export type Player = (typeof PLAYERS)[number];

/** One value from one run. */
export interface Reading {
  metric: MetricName;
  /** Such as "+100 ppm". */
  variant?: string;
  value: number;
  note?: string;
  /** The target's condition did not hold. */
  excused?: boolean;
}

export interface Run extends Pick<Reading, "value" | "note" | "excused"> {
  settleSeconds: number;
  measureSeconds: number;
  /** Of the processors' time, by the host of a virtual machine. */
  stolenPercent?: number;
  at: string;
}

export interface Result extends Pick<Reading, "metric" | "variant"> {
  server: ServerKind;
  player: Player;
  runs: Run[];
}

export class Results {
  private readonly folder: string;
  private readonly touched = new Set<string>();

  /** Unless `adding`, the first run of a result replaces those of earlier invocations. */
  constructor(
    outFolder: string,
    private readonly adding: boolean,
  ) {
    this.folder = join(outFolder, "parts");
    mkdirSync(this.folder, { recursive: true });
  }

  add(key: Omit<Result, "runs">, run: Run): void {
    const name = fileNameOf(key);
    const keeps = (this.adding || this.touched.has(name)) && this.names().includes(name);
    const result: Result = { ...key, runs: [...(keeps ? this.read(name).runs : []), run] };
    writeFileAtomic.sync(join(this.folder, name), JSON.stringify(result));
    this.touched.add(name);
  }

  /** In the order of the report. */
  all(): Result[] {
    const order = Object.keys(METRICS);
    return this.names()
      .map((name) => this.read(name))
      .filter(({ metric }) => order.includes(metric))
      .sort(
        (a, b) =>
          order.indexOf(a.metric) - order.indexOf(b.metric) ||
          (a.variant ?? "").localeCompare(b.variant ?? "", "en", { numeric: true }),
      );
  }

  private names(): string[] {
    return readdirSync(this.folder).filter((name) => name.endsWith(".json"));
  }

  private read(name: string): Result {
    return JSON.parse(readFileSync(join(this.folder, name), "utf8")) as Result;
  }
}

function fileNameOf({ metric, variant = "", server, player }: Omit<Result, "runs">): string {
  return `${[metric, variant, server, player].join("_").replaceAll(/[^\w+]/g, "-")}.json`;
}
