import koffi from "koffi";

export type Library = ReturnType<typeof koffi.load>;

/** For each C function, its result and its parameters. */
export type Signatures<Functions> = Record<keyof Functions, [result: string, parameters: string]>;

/** Says which package to install, if the library is missing. */
export function loadLibrary(
  file: string,
  advice: string,
  Failure: new (message: string, options: ErrorOptions) => Error = Error,
): Library {
  try {
    return koffi.load(file);
  } catch (cause) {
    throw new Failure(advice, { cause });
  }
}

export function bind<Functions>(library: Library, signatures: Signatures<Functions>): Functions {
  const functions = Object.entries<[string, string]>(signatures).map(
    ([name, [result, parameters]]) => [name, library.func(`${result} ${name}(${parameters})`)],
  );
  return Object.fromEntries(functions) as Functions;
}

/** Calls a bound function on another thread, for one that may wait for a device or a daemon. */
export function offThread<Arguments extends unknown[], Result>(
  bound: (...args: Arguments) => Result,
  ...args: Arguments
): Promise<Result> {
  type Callback = (error: Error | null, result: Result) => void;
  const withAsync = bound as unknown as { async(...args: [...Arguments, Callback]): void };
  return new Promise((resolve, reject) => {
    withAsync.async(...args, (error, result) => {
      // Until here, this keeps the buffers among them from being collected.
      args.length = 0;
      if (error) reject(error);
      else resolve(result);
    });
  });
}
