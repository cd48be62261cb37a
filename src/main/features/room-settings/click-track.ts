const LONGEST_MS = 5 * 60_000;

/** Which rooms play the click track. It stops by itself, in case whoever started it has left. */
export class ClickTrack {
  private roomIds: string[] = [];
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly onChange: () => void) {}

  playsIn(roomId: string): boolean {
    return this.roomIds.includes(roomId);
  }

  play(roomIds: string[]): void {
    clearTimeout(this.timer);
    this.roomIds = roomIds;
    this.onChange();
    if (roomIds.length > 0) this.timer = setTimeout(() => this.play([]), LONGEST_MS).unref();
  }
}
