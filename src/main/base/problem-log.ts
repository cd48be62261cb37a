import { nowUs } from "./clock";

const WINDOW_US = 60_000_000;
/** A server chooses its name, and could make every line a new one. */
const MAX_LINES_PER_WINDOW = 20;

/** Logs a problem once a minute at most, however many rooms have it. */
export class ProblemLog {
  private readonly loggedUs = new Map<string, number>();

  constructor(private readonly write: (message: string) => void) {}

  note(problem: string): void {
    const localUs = nowUs();
    for (const [line, atUs] of this.loggedUs) {
      if (localUs - atUs > WINDOW_US) this.loggedUs.delete(line);
    }
    if (this.loggedUs.has(problem) || this.loggedUs.size >= MAX_LINES_PER_WINDOW) return;
    this.loggedUs.set(problem, localUs);
    this.write(problem);
  }
}
