// koffi has a fixed number of callback slots. So each C signature takes one, and the user data
// says which of our handlers is meant.

import { contained, registerCallback } from "./event-loop";
import type { Done } from "./library";
import type { Pointer } from "./structs";

/** What comes between the context or stream and the user data, in C and in TypeScript. */
const PARAMETERS = {
  notify: [],
  result: ["int"],
  request: ["size_t"],
  item: ["void *"],
  list: ["void *", "int"],
  event: ["int", "uint32"],
};
interface Arguments {
  notify: [];
  result: [result: number];
  request: [bytes: number];
  item: [item: Pointer | null];
  list: [item: Pointer | null, end: number];
  event: [type: number, index: number];
}
type Kind = keyof Arguments;

const handlers = new Map<number, (...args: never[]) => void>();
const slots = new Map<Kind, Pointer>();
let lastId = 0;

function slotFor(kind: Kind): Pointer {
  let slot = slots.get(kind);
  if (slot === undefined) {
    const parameters = ["void *", ...PARAMETERS[kind], "size_t"];
    slot = registerCallback("void", parameters, (_owner: Pointer, ...args: never[]) => {
      contained(() => handlers.get(Number(args.pop()))?.(...args));
    });
    slots.set(kind, slot);
  }
  return slot;
}

/** The handler runs inside libpulse: it may copy what it is given, and must leave the rest for `later`. */
export function addHandler<K extends Kind>(
  kind: K,
  handler: (...args: Arguments[K]) => void,
): Done {
  handlers.set(++lastId, handler as (...args: never[]) => void);
  return [slotFor(kind), lastId];
}

export function removeHandler([, id]: Done): void {
  handlers.delete(id);
}
