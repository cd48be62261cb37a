import type { SentSource } from "../../../shared/hearing";
import type { AppState, RoomState } from "../../../shared/state";
import { APP_THRESHOLDS } from "../../audio/contract/playback";

/** A meter keeps its peaks for this long. */
const LISTEN_MS = 100;
/** The gaps in an app's sound are no change. */
const HOLD_MS = 1000;

/** The sources that are heard, or that lack only the amplifier. */
function sourcesOf({ hearing }: RoomState): SentSource[] {
  return hearing.sources.filter(({ heard }) => heard || hearing.obstacle?.cause === "amplifier");
}

function hasOwnSound(room: RoomState): boolean {
  return (room.aboutToPlay && !room.muted) || sourcesOf(room).some(({ kind }) => kind !== "app");
}

/**
 * Which rooms sound, or are about to. Browsers and speech services hold their streams open for hours,
 * so an app counts only by the room's meter.
 */
export class Sounding {
  private own = new Set<string>();
  private withApps: string[] = [];
  private readonly heardAtMs = new Map<string, number>();
  private listener: NodeJS.Timeout | undefined;

  constructor(
    private readonly readPeaks: (roomIds: string[]) => Record<string, number>,
    private readonly onChange: () => void,
  ) {}

  has(roomId: string): boolean {
    return this.own.has(roomId) || this.heardAtMs.has(roomId);
  }

  /** Only the rooms with these ids are followed. */
  follow({ rooms }: AppState, roomIds: string[]): void {
    const followed = rooms.filter(({ id, present }) => present && roomIds.includes(id));
    this.own = new Set(followed.filter(hasOwnSound).map(({ id }) => id));
    this.withApps = followed
      .filter((room) => sourcesOf(room).some(({ kind }) => kind === "app"))
      .map(({ id }) => id);
    if (this.withApps.length > 0) this.listener ??= setInterval(() => this.listen(), LISTEN_MS);
  }

  close(): void {
    clearInterval(this.listener);
    this.listener = undefined;
  }

  private listen(): void {
    const nowMs = performance.now();
    const before = [...this.heardAtMs.keys()].join();
    for (const [id, peak] of Object.entries(this.readPeaks(this.withApps))) {
      if (peak > APP_THRESHOLDS.signalPeak) this.heardAtMs.set(id, nowMs);
    }
    for (const [id, atMs] of this.heardAtMs) if (nowMs - atMs > HOLD_MS) this.heardAtMs.delete(id);
    if (this.withApps.length + this.heardAtMs.size === 0) this.close();
    if ([...this.heardAtMs.keys()].join() !== before) this.onChange();
  }
}
