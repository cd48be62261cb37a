import { listOf } from "../../../shared/describe";

export function namesOf(named: { name: string }[]): string {
  return listOf(named.map(({ name }) => name));
}

/** "Kitchen is", "Kitchen and Patio are". */
export function namesAre(named: { name: string }[]): string {
  return `${namesOf(named)} ${named.length === 1 ? "is" : "are"}`;
}

export function percent(volume: number): string {
  return `${Math.round(volume * 100)}%`;
}
