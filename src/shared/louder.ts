// What a command does if it would make something more than 6 dB louder.

import * as z from "zod";

/**
 * "ask": change nothing, and answer with a question. "allow": go ahead. "keep", the default: go ahead,
 * and turn down what would get louder.
 */
export const louder = z.enum(["ask", "allow", "keep"]).optional();

export type Louder = NonNullable<z.infer<typeof louder>>;

/** Nothing, if nothing would get louder or that was allowed. `kept` says what was turned down. */
export type LouderAnswer =
  { question: string; kept?: never } | { kept: string; question?: never } | undefined;
