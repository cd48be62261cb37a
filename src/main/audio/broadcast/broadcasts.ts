import type { Kernels } from "../mix/kernels";
import { Broadcast, type Listener } from "./broadcast";

/** By then every ramp has ended, and a new broadcast has found its place in time. */
const MERGE_AFTER_MS = 3000;

function keyOf({ format, content }: Listener): string {
  const { inputs, gain, announcement, isAsRecorded } = content;
  const ids = inputs.map(({ config }) => config.id);
  return JSON.stringify([
    format.sampleRate,
    ids,
    gain,
    announcement?.id,
    announcement?.gain,
    isAsRecorded,
  ]);
}

function areAlike({ listeners: [first] }: Broadcast, listener: Listener | undefined): boolean {
  if (!first || !listener) return false;
  // A filter's state cannot be handed from one broadcast to another, so it is never shared.
  const isShared = [first, listener].every(({ content }) => !content.eq && !content.probe);
  return isShared && keyOf(first) === keyOf(listener);
}

/** Mixes and encodes each sound once, however many listeners it has. */
export class Broadcasts {
  private all: Broadcast[] = [];
  private mergeTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly kernels: Kernels,
    private readonly onError: (error: unknown) => void,
  ) {}

  of(listener: Listener): Broadcast | undefined {
    return this.all.find(({ listeners }) => listeners.includes(listener));
  }

  /** Call after every change, with all listeners. */
  arrange(listeners: Listener[]): void {
    this.all = this.all.flatMap((broadcast) => {
      const remaining = broadcast.listeners.filter((one) => listeners.includes(one));
      broadcast.listeners = remaining.splice(0, 1);
      const family = [broadcast];
      for (const listener of remaining)
        this.place(listener, family, () => broadcast.branch(listener));
      return family;
    });
    for (const listener of listeners.filter((one) => !this.of(one))) {
      this.place(listener, this.all, () => new Broadcast(listener, this.kernels, this.onError));
    }
    for (const broadcast of this.all) broadcast.update();
    this.dropUnheard();
    clearTimeout(this.mergeTimer);
    if (this.all.length > 1) this.mergeTimer = setTimeout(() => this.merge(), MERGE_AFTER_MS);
  }

  private place(listener: Listener, among: Broadcast[], create: () => Broadcast): void {
    const broadcast = among.find((one) => areAlike(one, listener)) ?? create();
    if (!among.includes(broadcast)) among.push(broadcast);
    broadcast.listeners.push(listener);
  }

  private merge(): void {
    for (const broadcast of this.all) {
      const twin = this.all.find((one) => areAlike(one, broadcast.listeners[0]));
      if (twin && twin !== broadcast) twin.absorb(broadcast);
    }
    this.dropUnheard();
  }

  private dropUnheard(): void {
    this.all = this.all.filter(({ listeners }) => listeners.length > 0);
  }
}
