/** In percent of a room seen from above, the listener facing up. */
export interface Place {
  x: number;
  y: number;
}

const PLACES: Record<string, Place> = {
  "front-left": { x: 16, y: 19 },
  "front-center": { x: 39, y: 15 },
  lfe: { x: 61, y: 15 },
  "front-right": { x: 84, y: 19 },
  "side-left": { x: 13, y: 51 },
  "side-right": { x: 87, y: 51 },
  "rear-left": { x: 24, y: 80 },
  "rear-center": { x: 50, y: 82 },
  "rear-right": { x: 76, y: 80 },
};

export function placeOf(channel: string): Place | undefined {
  return PLACES[channel];
}

/** Whether every channel has a place of its own. If not, the card is drawn as jacks. */
export function fitsRoom(channels: string[]): boolean {
  return channels.every(placeOf) && new Set(channels).size === channels.length;
}

/** An SVG path between two speakers. It sags, to pass under those that stand between them. */
export function cableBetween(from: Place, to: Place): string {
  const sag = Math.abs(from.x - to.x) * (Math.min(from.y, to.y) < 40 ? 0.65 : 0.45);
  return `M${from.x} ${from.y} Q${(from.x + to.x) / 2} ${(from.y + to.y) / 2 + sag} ${to.x} ${to.y}`;
}
