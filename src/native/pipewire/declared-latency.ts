// PipeWire passes latency upstream along links, and libpulse cannot declare any. So a stream of
// libpipewire's own is linked to a sink's monitor, and declares it. That stream never runs.

import koffi from "koffi";
import { bind, loadLibrary, NEVER, type Signatures } from "../bind";
import { IN_ERRNO, MINUS_ERRNO } from "../errno";
import type { Pointer } from "../pulse/structs";
import { idPod, longPod, objectPod } from "./pod";

const INPUT = 0;
const ANY_TARGET = 0xffff_ffff;
const [AUTOCONNECT, INACTIVE, DONT_RECONNECT] = [1 << 0, 1 << 1, 1 << 7];
const [STATE_ERROR, STATE_UNCONNECTED] = [-1, 0];
/** More than a `pw_stream_events` has. All are null, so no thread of PipeWire's calls into JavaScript. */
const EVENT_SLOTS = 32;

/** Raw audio, as planar floats. */
const FORMAT = objectPod(0x40003, 3, [
  [1, idPod(1)],
  [2, idPod(1)],
  [0x10001, idPod(0x206)],
]);

/**
 * A port's latency is a range over all its links, and an app is told the middle of that. The monitor's
 * other links, such as the recording, have none, so the range always begins at 0.
 */
function latencyPod(latencyMs: number): Buffer {
  return objectPod(0x4000b, 15, [
    [1, idPod(INPUT)],
    [6, longPod(0)],
    [7, longPod(2 * latencyMs * 1e6)],
  ]);
}

interface Functions {
  pw_init(argc: null, argv: null): void;
  pw_thread_loop_new(name: string, properties: null): Pointer;
  pw_thread_loop_start(loop: Pointer): number;
  pw_thread_loop_get_loop(loop: Pointer): Pointer;
  pw_thread_loop_lock(loop: Pointer): void;
  pw_thread_loop_unlock(loop: Pointer): void;
  pw_properties_new_string(text: string): Pointer;
  pw_properties_set(properties: Pointer, key: string, value: string): number;
  pw_stream_new_simple(
    loop: Pointer,
    name: string,
    properties: Pointer,
    events: Pointer,
    data: null,
  ): Pointer;
  pw_stream_connect(
    stream: Pointer,
    direction: number,
    target: number,
    flags: number,
    parameters: Pointer[],
    count: number,
  ): number;
  pw_stream_update_params(stream: Pointer, parameters: Pointer[], count: number): number;
  pw_stream_get_state(stream: Pointer, error: null): number;
  pw_stream_destroy(stream: Pointer): void;
}

const SIGNATURES: Signatures<Functions> = {
  pw_init: ["void", "void *, void *", NEVER],
  pw_thread_loop_new: ["void *", "str, void *", IN_ERRNO],
  pw_thread_loop_start: ["int", "void *", MINUS_ERRNO],
  pw_thread_loop_get_loop: ["void *", "void *", NEVER],
  pw_thread_loop_lock: ["void", "void *", NEVER],
  pw_thread_loop_unlock: ["void", "void *", NEVER],
  pw_properties_new_string: ["void *", "str", IN_ERRNO],
  pw_properties_set: ["int", "void *, str, str", MINUS_ERRNO],
  pw_stream_new_simple: ["void *", "void *, str, void *, void *, void *", IN_ERRNO],
  pw_stream_connect: ["int", "void *, int, uint32, int, void **, uint32", MINUS_ERRNO],
  pw_stream_update_params: ["int", "void *, void **, uint32", MINUS_ERRNO],
  pw_stream_get_state: ["int", "void *, void *", NEVER],
  pw_stream_destroy: ["void", "void *", NEVER],
};

interface Library {
  pw: Functions;
  loop: Pointer;
  events: Pointer;
}

let library: Library | undefined;

function start(): Library {
  const advice = "libpipewire is missing. Install the package libpipewire-0.3-0";
  const pw = bind(loadLibrary("libpipewire-0.3.so.0", advice), SIGNATURES);
  pw.pw_init(null, null);
  const loop = pw.pw_thread_loop_new("latency", null);
  pw.pw_thread_loop_start(loop);
  const events: Pointer = koffi.alloc("size_t", EVENT_SLOTS);
  koffi.encode(
    events,
    "size_t",
    Array.from({ length: EVENT_SLOTS }, () => 0),
    EVENT_SLOTS,
  );
  return { pw, loop, events };
}

/** Runs `work` with the loop's lock, and with the pods copied to memory that C may read. */
function locked<Result>(
  pods: Buffer[],
  work: (library: Library, pods: Pointer[]) => Result,
): Result {
  const { pw, loop } = (library ??= start());
  const pointers = pods.map((pod): Pointer => {
    const pointer: Pointer = koffi.alloc("uint8", pod.length);
    koffi.encode(pointer, "uint8", pod, pod.length);
    return pointer;
  });
  pw.pw_thread_loop_lock(loop);
  try {
    return work(library, pointers);
  } finally {
    pw.pw_thread_loop_unlock(loop);
    for (const pointer of pointers) koffi.free(pointer);
  }
}

/** Tells the apps that play to a sink of its latency. The sink must have `monitor.passthrough`. */
export class DeclaredLatency {
  private readonly stream: Pointer;

  constructor(
    socket: string,
    sink: string,
    private latencyMs: number,
  ) {
    const properties = {
      "remote.name": socket,
      "target.object": sink,
      "stream.capture.sink": "true",
      // Not listed as a recording.
      "media.class": "Stream/Input/Audio/Internal",
      "media.type": "Audio",
      "node.passive": "true",
      "node.dont-fallback": "true",
      "node.dont-move": "true",
      "state.restore-props": "false",
      "state.restore-target": "false",
    };
    this.stream = locked([FORMAT, latencyPod(latencyMs)], ({ pw, loop, events }, pods) => {
      const list = pw.pw_properties_new_string("");
      for (const [key, value] of Object.entries(properties)) pw.pw_properties_set(list, key, value);
      const inner = pw.pw_thread_loop_get_loop(loop);
      const stream = pw.pw_stream_new_simple(inner, "roomtone-latency", list, events, null);
      const flags = AUTOCONNECT | INACTIVE | DONT_RECONNECT;
      try {
        pw.pw_stream_connect(stream, INPUT, ANY_TARGET, flags, pods, pods.length);
        return stream;
      } catch (cause) {
        pw.pw_stream_destroy(stream);
        throw new Error("PipeWire's own socket cannot be reached", { cause });
      }
    });
  }

  get isLost(): boolean {
    const state = locked([], ({ pw }) => pw.pw_stream_get_state(this.stream, null));
    return state === STATE_ERROR || state === STATE_UNCONNECTED;
  }

  set(latencyMs: number): void {
    if (latencyMs === this.latencyMs) return;
    locked([latencyPod(latencyMs)], ({ pw }, pods) =>
      pw.pw_stream_update_params(this.stream, pods, pods.length),
    );
    this.latencyMs = latencyMs;
  }

  close(): void {
    locked([], ({ pw }) => pw.pw_stream_destroy(this.stream));
  }
}
