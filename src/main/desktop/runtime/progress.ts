const CLEAR_LINE = "\r\x1b[K";

export function say(line: string): void {
  process.stderr.write(`${line}\n`);
}

/** Shows that slow work goes on: one changing line in a terminal, a line now and then in a log. */
export async function withProgress<Result>(
  title: string,
  work: () => Promise<Result>,
  measure?: () => Promise<string>,
): Promise<Result> {
  const { isTTY } = process.stderr;
  const startedAtMs = Date.now();
  let working = true;
  const show = (amount: string): void => {
    const line = `${title}… ${amount}`.trimEnd();
    if (working) process.stderr.write(isTTY ? CLEAR_LINE + line : `${line}\n`);
  };
  const update = async (): Promise<void> => {
    show((await measure?.()) ?? `${Math.round((Date.now() - startedAtMs) / 1000)} s`);
  };

  show("");
  const timer = setInterval(() => void update(), isTTY ? 250 : 10_000);
  try {
    return await work();
  } finally {
    working = false;
    clearInterval(timer);
    if (isTTY) process.stderr.write(CLEAR_LINE);
  }
}
