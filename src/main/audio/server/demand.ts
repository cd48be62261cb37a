import type { LiveInput } from "../sources/live-input";

/** How long a speaker is kept after the sound, so that a pause does not cost a new connection. */
const LINGER_MS = 5000;

/** Whether there is sound for a speaker. */
export class Demand {
  isWanted = false;
  private inputs: LiveInput[] = [];
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly onChange: (isWanted: boolean) => void) {}

  /** `inputs` are those that have the speaker, playing or not. Its own sound is an announcement or a probe. */
  follow(inputs: LiveInput[], hasOwnSound: boolean): void {
    this.inputs = inputs;
    if (hasOwnSound || inputs.some(({ takesSpeakers }) => takesSpeakers)) {
      this.stop();
      this.set(true);
    } else if (this.isWanted) this.timer ??= setTimeout(() => this.expire(), LINGER_MS);
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  /** A sound that has only just begun may be the next track. */
  private expire(): void {
    if (this.inputs.some(({ activity }) => activity.presence === "brief"))
      return void this.timer?.refresh();
    this.stop();
    this.set(false);
  }

  private set(isWanted: boolean): void {
    if (isWanted === this.isWanted) return;
    this.isWanted = isWanted;
    this.onChange(isWanted);
  }
}
