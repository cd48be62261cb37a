/** "1 room", "4 rooms". */
export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

export function kiloHertz(sampleRate: number): string {
  return `${sampleRate / 1000} kHz`;
}
