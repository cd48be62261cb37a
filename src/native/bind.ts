// Every C function is called through a table made here, which throws when the function fails.

import koffi from "koffi";

export type Library = ReturnType<typeof koffi.load>;

interface FailedCall {
  name: string;
  args: unknown[];
  result: unknown;
}

/** How a C function tells of a failure, and of its reason. */
export interface FailureConvention {
  hasFailed(result: unknown): boolean;
  errorOf(call: FailedCall): Error;
}

/** For a function that has no result, or whose every result is an answer. */
export const NEVER = null;

export function isNull(result: unknown): boolean {
  return result === null;
}

export function isNegative(result: unknown): boolean {
  return Number(result) < 0;
}

/** For a function that gives no reason. */
export function unexplained(
  hasFailed: FailureConvention["hasFailed"],
  Failure: new (message: string) => Error = Error,
): FailureConvention {
  return { hasFailed, errorOf: ({ name }) => new Failure(`${name} failed`) };
}

/** For a function that gives one of its answers as an error code. */
export function except(convention: FailureConvention, answer: number): FailureConvention {
  return {
    ...convention,
    hasFailed: (result) => result !== answer && convention.hasFailed(result),
  };
}

export type Signatures<Functions> = Record<
  keyof Functions,
  [result: string, parameters: string, failure: FailureConvention | typeof NEVER]
>;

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

interface Bound {
  (...args: unknown[]): unknown;
  offThread(args: unknown[]): Promise<unknown>;
}

function bindOne(
  call: ReturnType<Library["func"]>,
  name: string,
  failure: FailureConvention | typeof NEVER,
): Bound {
  const errorOf = (args: unknown[], result: unknown): Error | null =>
    failure?.hasFailed(result) ? failure.errorOf({ name, args, result }) : null;
  const bound = (...args: unknown[]): unknown => {
    const result: unknown = call(...args);
    const error = errorOf(args, result);
    if (error) throw error;
    return result;
  };
  // The callback's hold on `args` keeps the buffers among them from being collected.
  bound.offThread = (args: unknown[]): Promise<unknown> =>
    new Promise((resolve, reject) => {
      call.async(...args, (fault: Error | null, result: unknown) => {
        const error = fault ?? errorOf(args, result);
        if (error) reject(error);
        else resolve(result);
      });
    });
  return bound;
}

export function bind<Functions>(library: Library, signatures: Signatures<Functions>): Functions {
  const functions = Object.entries<Signatures<Functions>[keyof Functions]>(signatures).map(
    ([name, [result, parameters, failure]]) => [
      name,
      bindOne(library.func(`${result} ${name}(${parameters})`), name, failure),
    ],
  );
  return Object.fromEntries(functions) as Functions;
}

/** Calls a bound function on another thread, for one that may wait for a device or a daemon. */
export function offThread<Arguments extends unknown[], Result>(
  bound: (...args: Arguments) => Result,
  ...args: Arguments
): Promise<Result> {
  return (bound as unknown as Bound).offThread(args) as Promise<Result>;
}
