// glibc keeps what was freed, such as the optimizing compiler's scratch memory, until asked.

import koffi from "koffi";
import { bind, NEVER, unexplained } from "./bind";

const M_TRIM_THRESHOLD = -1;
const KEPT_BYTES = 512 * 1024;
const TRIM_INTERVAL_MS = 15_000;

interface Libc {
  malloc_trim(keptBytes: number): number;
  mallopt(parameter: number, value: number): number;
}

/** Does nothing where the C library is another. */
export function keepHeapSmall(): void {
  try {
    const libc = bind<Libc>(koffi.load("libc.so.6"), {
      malloc_trim: ["int", "size_t", NEVER],
      mallopt: ["int", "int, int", unexplained((result) => result === 0)],
    });
    // Trimming leaves the end of another thread's heap, and this limit on that otherwise grows.
    libc.mallopt(M_TRIM_THRESHOLD, KEPT_BYTES);
    setInterval(() => void libc.malloc_trim(0), TRIM_INTERVAL_MS).unref();
  } catch {}
}
