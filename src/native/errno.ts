// The failure conventions of the C library, which libpipewire shares.

import { getSystemErrorName } from "node:util";
import koffi from "koffi";
import { isNegative, isNull, type FailureConvention } from "./bind";

/** It has a `code`, as Node's own do. */
function systemError(name: string, errno: number): Error {
  const code = errno > 0 ? getSystemErrorName(-errno) : "no error code";
  return Object.assign(new Error(`${name} failed with ${code}`), { code });
}

/** Null or below zero, with the reason in `errno`. */
export const IN_ERRNO: FailureConvention = {
  hasFailed: (result) => isNull(result) || isNegative(result),
  errorOf: ({ name }) => systemError(name, koffi.errno()),
};

/** Minus an errno. */
export const MINUS_ERRNO: FailureConvention = {
  hasFailed: isNegative,
  errorOf: ({ name, result }) => systemError(name, -Number(result)),
};
