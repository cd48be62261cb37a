export interface Throttled {
  /** Runs the task once after the wait, however often it is asked for meanwhile. */
  request(this: void): void;
  cancel(this: void): void;
}

export function throttle(waitMs: number, task: () => void): Throttled {
  let timer: NodeJS.Timeout | undefined;
  return {
    request() {
      timer ??= setTimeout(() => {
        timer = undefined;
        task();
      }, waitMs);
    },
    cancel() {
      clearTimeout(timer);
      timer = undefined;
    },
  };
}
