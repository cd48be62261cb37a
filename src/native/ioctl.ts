import { getSystemErrorName } from "node:util";
import koffi from "koffi";
import type { Library } from "./bind";

let bound: ReturnType<Library["func"]> | undefined;

/** Linux only, and off the thread, since a device may not answer. A failure has a `code`, as Node's own do. */
export function ioctl(descriptor: number, request: number, argument: Buffer): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    bound ??= koffi.load("libc.so.6").func("int ioctl(int, unsigned long, void *)");
    bound.async(descriptor, request, argument, (error: Error | null, result: number) => {
      if (error) return reject(error);
      if (result >= 0) return resolve(argument);
      const code = getSystemErrorName(-koffi.errno());
      reject(Object.assign(new Error(`ioctl failed with ${code}`), { code }));
    });
  });
}
