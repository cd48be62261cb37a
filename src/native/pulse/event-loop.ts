// libpulse's main loop interface, served by this thread's Node event loop. There is no second
// thread and no lock, and nothing runs while the sound server has nothing to say.

import koffi from "koffi";
import type { Pointer } from "./structs";
import { encodeTimeval, timeStructs, type RawTimeval } from "./time-structs";
import { Watch } from "./watch";

const IoCallback = koffi.proto("void", ["void *", "size_t", "int", "int", "void *"]);
const TimeCallback = koffi.proto("void", ["void *", "size_t", "void *", "void *"]);
const PlainCallback = koffi.proto("void", ["void *", "size_t", "void *"]);

/** libpulse never looks inside an event, so its "pointer" is a key of `events`. */
interface LoopEvent {
  /** Takes a mask of flags for a descriptor, a time for a timer, and 0 or 1 for deferred work. */
  arm(condition: number | Pointer | null): void;
  free(): void;
  userData: Pointer | null;
  destroy?: Pointer | null;
}

const events = new Map<number, LoopEvent>();
let lastId = 0;

const deferred = new Set<() => void>();
const tasks: (() => void)[] = [];
let flushScheduled = false;

interface Supervisor {
  /** Takes what a callback or a task has thrown. */
  onError(error: unknown): void;
  /** Is kept listing the watched descriptors, for another thread to close if this one dies. */
  descriptors: Int32Array;
}

let onError: Supervisor["onError"] = (error) => {
  setImmediate(() => {
    throw error;
  });
};

/** Without this, an exception is an uncaught one. */
export function superviseLoop(supervisor: Supervisor): void {
  onError = (error) => supervisor.onError(error);
  Watch.descriptors = supervisor.descriptors;
}

/** One stream's exception must not keep the others from their turn. */
export function contained(work: () => void): void {
  try {
    work();
  } catch (error) {
    onError(error);
  }
}

export function runDueWork(): void {
  try {
    while (tasks.length > 0 || deferred.size > 0) {
      const task = tasks.shift();
      if (task) contained(task);
      if (tasks.length === 0) for (const run of deferred) run();
    }
  } finally {
    flushScheduled = false;
  }
}

function scheduleFlush(): void {
  if (flushScheduled) return;
  flushScheduled = true;
  setImmediate(runDueWork);
}

/**
 * Runs a task once libpulse is off the stack. Our callbacks do all their work this way: an
 * exception cannot cross C, and koffi's descriptor watcher does not run promise jobs.
 */
export function later(task: () => void): void {
  tasks.push(task);
  scheduleFlush();
}

function add(
  create: (id: number) => LoopEvent,
  condition: Parameters<LoopEvent["arm"]>[0],
): number {
  const id = ++lastId;
  const event = create(id);
  events.set(id, event);
  event.arm(condition);
  return id;
}

function ioNew(
  api: Pointer,
  fd: number,
  flags: number,
  callback: Pointer,
  userData: Pointer | null,
): number {
  return add((id) => {
    const watch = Watch.of(fd, (happened) => {
      koffi.call(callback, IoCallback, api, id, fd, happened, userData);
    });
    return { userData, arm: (mask) => watch.arm(Number(mask)), free: () => watch.release() };
  }, flags);
}

function timeNew(
  api: Pointer,
  time: Pointer | null,
  callback: Pointer,
  userData: Pointer | null,
): number {
  return add((id) => {
    let timer: NodeJS.Timeout | undefined;
    return {
      userData,
      arm: (when) => {
        clearTimeout(timer);
        if (!when) return;
        const due: RawTimeval = koffi.decode(when, timeStructs().Timeval);
        const delayMs = due.seconds * 1000 + due.micros / 1000 - Date.now();
        timer = setTimeout(
          () => koffi.call(callback, TimeCallback, api, id, encodeTimeval(due), userData),
          Math.max(0, delayMs),
        );
      },
      free: () => clearTimeout(timer),
    };
  }, time);
}

function deferNew(api: Pointer, callback: Pointer, userData: Pointer | null): number {
  return add((id) => {
    const run = (): void => koffi.call(callback, PlainCallback, api, id, userData);
    return {
      userData,
      arm: (enabled) => {
        if (!enabled) return void deferred.delete(run);
        deferred.add(run);
        scheduleFlush();
      },
      free: () => deferred.delete(run),
    };
  }, 1);
}

export function registerCallback(
  result: string,
  parameters: string[],
  callback: (...args: never[]) => unknown,
): Pointer {
  return koffi.register(callback, koffi.pointer(koffi.proto(result, parameters)));
}

function createApi(): Pointer {
  const arm = (id: number, condition: number | Pointer | null): void =>
    events.get(id)?.arm(condition);
  const armByNumber = registerCallback("void", ["size_t", "int"], arm);
  const free = registerCallback("void", ["size_t"], (id: number) => {
    const event = events.get(id);
    events.delete(id);
    event?.free();
    if (event?.destroy) koffi.call(event.destroy, PlainCallback, api, id, event.userData);
  });
  const setDestroy = registerCallback(
    "void",
    ["size_t", "void *"],
    (id: number, destroy: Pointer | null) => {
      const event = events.get(id);
      if (event) event.destroy = destroy;
    },
  );
  // In the order of pa_mainloop_api. A client has no use for the first and last members.
  const members = [
    null,
    registerCallback("size_t", ["void *", "int", "int", "void *", "void *"], ioNew),
    armByNumber,
    free,
    setDestroy,
    registerCallback("size_t", ["void *", "void *", "void *", "void *"], timeNew),
    registerCallback("void", ["size_t", "void *"], arm),
    free,
    setDestroy,
    registerCallback("size_t", ["void *", "void *", "void *"], deferNew),
    armByNumber,
    free,
    setDestroy,
    null,
  ];
  const api: Pointer = koffi.alloc("void *", members.length);
  koffi.encode(api, "void *", members, members.length);
  return api;
}

let threadApi: Pointer | undefined;

/** A `pa_mainloop_api *` that lives as long as the thread. */
export function mainloopApi(): Pointer {
  return (threadApi ??= createApi());
}
