/**
 * Runs the changes to one thing in order. Each waits to see its own effect, which a later one, as
 * from a slider being dragged, would otherwise hide.
 */
export class Turns {
  private readonly last = new Map<string, Promise<void>>();

  async take(key: string, change: () => Promise<void>): Promise<void> {
    const turn = (this.last.get(key) ?? Promise.resolve()).then(change, change);
    this.last.set(key, turn);
    try {
      await turn;
    } finally {
      if (this.last.get(key) === turn) this.last.delete(key);
    }
  }
}
