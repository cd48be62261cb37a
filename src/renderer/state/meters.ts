// Levels go from the core straight to the elements that show them. React never hears of them.

import { METER_POLL_MS, type MeterKind } from "../../shared/mixer";
import { request } from "./commands";
import { pollWhileVisible } from "./poll";

const FLOOR_DB = -60;
/** Of the meter's length. A level rises at once, and falls by no more than this at each poll. */
const FALL = 0.06;

export interface MeterSource {
  kind: MeterKind;
  id: string;
}

interface Meter extends MeterSource {
  length: number;
}

const meters = new Map<Element, Meter>();
const onScreen = new Set<HTMLElement>();
let stopPolling: (() => void) | null = null;

const observer = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    if (isIntersecting && meters.has(target)) onScreen.add(target as HTMLElement);
    else onScreen.delete(target as HTMLElement);
  }
  pollIfNeeded();
});

function pollIfNeeded(): void {
  if (onScreen.size > 0) {
    stopPolling ??= pollWhileVisible(METER_POLL_MS, readAndPaint);
  } else {
    stopPolling?.();
    stopPolling = null;
  }
}

function lengthOf(peak: number): number {
  return Math.max(0, Math.min(1, 1 - (20 * Math.log10(peak)) / FLOOR_DB));
}

async function readAndPaint(): Promise<void> {
  const wanted: Partial<Record<MeterKind, string[]>> = {};
  for (const element of onScreen) {
    const meter = meters.get(element);
    if (meter && !wanted[meter.kind]?.includes(meter.id))
      (wanted[meter.kind] ??= []).push(meter.id);
  }
  const reply = await request({ type: "mixer/meters/read", ...wanted });
  for (const element of onScreen) {
    const meter = meters.get(element);
    if (meter === undefined) continue;
    const peak = reply.ok ? (reply.value[meter.kind][meter.id] ?? 0) : 0;
    const length = Math.max(lengthOf(peak), meter.length - FALL);
    if (length !== meter.length) element.style.setProperty("--length", length.toFixed(3));
    meter.length = length;
  }
}

/** Keeps the element's `--length`, from 0 to 1, at the source's level. Returns how to stop. */
export function attachMeter(element: HTMLElement, source: MeterSource): () => void {
  meters.set(element, { ...source, length: 0 });
  observer.observe(element);
  return () => {
    observer.unobserve(element);
    element.style.removeProperty("--length");
    meters.delete(element);
    onScreen.delete(element);
    pollIfNeeded();
  };
}
