import { createHash } from "node:crypto";

export class Random {
  private draws = 0;

  constructor(private readonly seed: number) {}

  between(least: number, most: number): number {
    const digest = createHash("sha256").update(`${this.seed} ${this.draws++}`).digest();
    return least + ((most - least) * digest.readUInt32BE()) / 2 ** 32;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.between(0, items.length))] as Item;
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    return items
      .map((item) => ({ item, rank: this.between(0, 1) }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ item }) => item);
  }
}
