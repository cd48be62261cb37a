import koffi from "koffi";

let trim: ((keepBytes: number) => number) | null | undefined;

/** glibc keeps what was freed, such as the optimizing compiler's scratch memory, until asked. */
export function returnFreeMemory(): void {
  if (trim === undefined) {
    try {
      trim = koffi.load("libc.so.6").func("int malloc_trim(size_t)");
    } catch {
      trim = null;
    }
  }
  trim?.(0);
}
