// A result in words, beside its target.

import { median } from "../analysis/statistics";
import { METRICS, type MetricName } from "./metrics";
import type { Player, Result } from "./results";

export function valuesOf(result: Result): number[] {
  return result.runs.map(({ value }) => value);
}

export function numberText(metric: MetricName, value: number): string {
  const { decimals } = METRICS[metric];
  const maximumFractionDigits = Math.abs(value) >= 1000 ? 0 : decimals;
  return value.toLocaleString("en", { maximumFractionDigits }).replace("-", "−");
}

export function quantityText(metric: MetricName, value: number): string {
  const { unit } = METRICS[metric];
  return numberText(metric, value) + (/^[%×]|^$/.test(unit) ? unit : ` ${unit}`);
}

/** The median, and the range if the runs differ. */
export function summaryText(result: Result): string {
  const values = valuesOf(result);
  const [low, high] = [Math.min(...values), Math.max(...values)].map((value) =>
    numberText(result.metric, value),
  );
  return quantityText(result.metric, median(values)) + (low === high ? "" : ` (${low} to ${high})`);
}

export function titleOf({ metric, variant }: Pick<Result, "metric" | "variant">): string {
  return METRICS[metric].title + (variant ? `, ${variant}` : "");
}

export function counterpart(result: Result, player: Player, all: Result[]): Result | undefined {
  return all.find(
    (other) =>
      other.player === player &&
      other.metric === result.metric &&
      other.variant === result.variant &&
      other.server === result.server,
  );
}

/** Empty where there is no target. */
export function targetText({ metric, variant }: Result): string {
  const { atMost, ofSnapclient, onlyFor = variant, overSeconds } = METRICS[metric];
  if (ofSnapclient) return `≤ ${ofSnapclient === 1 ? "" : `${ofSnapclient} × `}snapclient`;
  if (atMost === undefined || onlyFor !== variant) return "";
  if (typeof atMost === "object") {
    return `≤ ${numberText(metric, atMost.pulseaudio)} / ${quantityText(metric, atMost.pipewire)}`;
  }
  const span = overSeconds ? ` in ${overSeconds / 60} min` : "";
  return `${atMost === 0 ? "" : "≤ "}${quantityText(metric, atMost)}${span}`;
}

function limitOf(result: Result, all: Result[]): number | undefined {
  const { atMost, ofSnapclient } = METRICS[result.metric];
  const peer = counterpart(result, "snapclient", all);
  if (ofSnapclient) return peer && ofSnapclient * median(valuesOf(peer));
  return typeof atMost === "object" ? atMost[result.server] : atMost;
}

/** Empty where there is no target, as for the peers. */
export function verdictOf(result: Result, all: Result[]): string {
  if (result.player !== "roomtone" || targetText(result) === "") return "";
  const { overSeconds = 0, everyRun } = METRICS[result.metric];
  const limit = limitOf(result, all);
  const runs = result.runs.filter(({ excused }) => !excused);
  if (limit === undefined || runs.length === 0) return "not judged";

  const values = runs.map(({ value }) => value);
  if (!((everyRun ? Math.max(...values) : median(values)) <= limit)) return "missed";
  const shortest = Math.min(...runs.map(({ measureSeconds }) => measureSeconds));
  return shortest < overSeconds ? `met for ${shortest} s only` : "met";
}

/** A peer's median over Roomtone's. Empty where a ratio would mean nothing. */
export function ratioText(peer: Result, all: Result[]): string {
  const ours = counterpart(peer, "roomtone", all);
  if (!ours || ours === peer || METRICS[peer.metric].unit === "dB") return "";
  const base = median(valuesOf(ours));
  if (numberText(peer.metric, base) === "0") return "";
  const ratio = median(valuesOf(peer)) / base;
  return `${ratio.toLocaleString("en", { maximumSignificantDigits: 2 })}×`;
}
