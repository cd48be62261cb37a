/**
 * Runs `read` over and over, one at a time. While the page is hidden, not even a timer runs.
 * Returns how to stop.
 */
export function pollWhileVisible(periodMs: number, read: () => Promise<void>): () => void {
  let timer: ReturnType<typeof setInterval> | undefined;
  let isReading = false;
  const tick = (): void => {
    if (isReading) return;
    isReading = true;
    void read().finally(() => (isReading = false));
  };
  const follow = (): void => {
    clearInterval(timer);
    if (document.hidden) return;
    timer = setInterval(tick, periodMs);
    tick();
  };
  document.addEventListener("visibilitychange", follow);
  follow();
  return () => {
    document.removeEventListener("visibilitychange", follow);
    clearInterval(timer);
  };
}
