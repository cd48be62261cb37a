// glibc keeps what was freed, such as the optimizing compiler's scratch memory, until asked.

import koffi from "koffi";

const M_TRIM_THRESHOLD = -1;
const KEPT_BYTES = 512 * 1024;
const TRIM_INTERVAL_MS = 15_000;

/** Does nothing where the C library is another. */
export function keepHeapSmall(): void {
  try {
    const libc = koffi.load("libc.so.6");
    const trim = libc.func("int malloc_trim(size_t)");
    // Trimming leaves the end of another thread's heap, and this limit on that otherwise grows.
    libc.func("int mallopt(int, int)")(M_TRIM_THRESHOLD, KEPT_BYTES);
    setInterval(() => void trim(0), TRIM_INTERVAL_MS).unref();
  } catch {}
}
