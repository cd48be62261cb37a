import type { Roomtone } from "../../../shared/roomtone";
import type { AppState } from "../../../shared/state";

/** An idle computer would otherwise fall asleep in the gap between two tracks. */
const GAP_MS = 3000;

/** Keeps the computer from sleeping until the function that it returns is called. */
export type Inhibitor = () => () => void;

/** An app that plays straight to a room takes a lock of its own, if it wants one. */
function isInUse({ rooms, speakers, offers }: AppState): boolean {
  return (
    offers.some(({ activity }) => activity === "sending") ||
    [...rooms, ...speakers].some(({ hearing }) =>
      hearing.sources.some(({ kind, heard }) => heard && kind !== "app"),
    )
  );
}

/** Holds the inhibitors while Roomtone is heard, or sends sound to a server. Returns the function that ends this. */
export function keepAwake(
  app: Pick<Roomtone, "state" | "subscribe">,
  inhibitors: Inhibitor[],
): () => void {
  let held: (() => void)[] | undefined;
  let timer: NodeJS.Timeout | undefined;
  const cancelRelease = (): void => {
    clearTimeout(timer);
    timer = undefined;
  };
  const release = (): void => {
    cancelRelease();
    for (const end of held ?? []) end();
    held = undefined;
  };
  const follow = (state: AppState): void => {
    if (isInUse(state)) {
      cancelRelease();
      held ??= inhibitors.map((inhibit) => inhibit());
    } else if (held) {
      timer ??= setTimeout(release, GAP_MS);
    }
  };
  follow(app.state());
  const unsubscribe = app.subscribe(follow);
  return () => {
    unsubscribe();
    release();
  };
}
