/**
 * Wraps a task so that it never overlaps itself. Calls made while it runs share one further run,
 * and each call settles after a run that began no earlier than it.
 */
export function coalesce(task: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | null = null;
  let queued: Promise<void> | null = null;
  const call = (): Promise<void> => {
    if (queued) return queued;
    if (!running) {
      // Deferred, so that a call made by the task's first lines finds it running.
      running = Promise.resolve()
        .then(task)
        .finally(() => (running = null));
      return running;
    }
    const again = (): Promise<void> => {
      queued = null;
      return call();
    };
    return (queued = running.then(again, again));
  };
  return call;
}
