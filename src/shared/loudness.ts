/** Sendspin's curve: half the volume sounds half as loud. */
export function gainOf(volume: number): number {
  return (volume / 100) ** 1.5;
}
