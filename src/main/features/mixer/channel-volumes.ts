// Arithmetic on a volume for each channel, where 1 is 100%.

export function loudest(volumes: number[]): number {
  return Math.max(0, ...volumes);
}

export function percent(volume: number): number {
  return Math.round(100 * volume);
}

function sideOf(position: string | undefined): "left" | "right" | undefined {
  return (["left", "right"] as const).find((side) => position?.includes(side));
}

/** The mean of each side, as other mixers reckon it. Null without both sides. */
function sides(positions: string[], volumes: number[]): { left: number; right: number } | null {
  const mean = (side: string): number => {
    const own = volumes.filter((_, channel) => sideOf(positions[channel]) === side);
    return own.reduce((sum, volume) => sum + volume, 0) / own.length;
  };
  const [left, right] = [mean("left"), mean("right")];
  return Number.isNaN(left + right) ? null : { left, right };
}

/** From -1, left only, to 1. */
export function balanceOf(positions: string[], volumes: number[]): number | null {
  const means = sides(positions, volumes);
  if (!means) return null;
  const { left, right } = means;
  return left === right ? 0 : (right - left) / Math.max(left, right);
}

/** No channel ends up louder than the loudest was. */
export function withBalance(positions: string[], volumes: number[], balance: number): number[] {
  const means = sides(positions, volumes);
  if (!means) return volumes;
  const louder = Math.max(means.left, means.right);
  const wanted = {
    left: louder * Math.min(1, 1 - balance),
    right: louder * Math.min(1, 1 + balance),
  };
  return volumes.map((volume, channel) => {
    const side = sideOf(positions[channel]);
    if (!side) return volume;
    const share = means[side] === 0 ? 1 : volume / means[side];
    return Math.min(loudest(volumes), share * wanted[side]);
  });
}

/** Remembers how channels stand to each other, which a volume of zero would lose. */
export class Proportions {
  private readonly known = new Map<string, number[]>();

  /** With the loudest channel at 1. */
  of(key: string, volumes: number[]): number[] {
    this.note(key, volumes);
    const known = this.known.get(key);
    return known?.length === volumes.length ? known : volumes.map(() => 1);
  }

  note(key: string, volumes: number[]): void {
    const top = loudest(volumes);
    if (top === 0) return;
    this.known.set(
      key,
      volumes.map((volume) => volume / top),
    );
  }
}

/** Whether a change shows. Hardware has steps of its own, so it may not land exactly. */
export function hasLanded(now: number[], before: number[], wanted: number[]): boolean {
  const near = (other: number[], tolerance: number): boolean =>
    now.every((volume, channel) => Math.abs(volume - (other[channel] ?? 0)) <= tolerance);
  return near(wanted, 0.004) || !near(before, 0);
}
