import koffi from "koffi";
import { bind, offThread } from "./bind";
import { IN_ERRNO } from "./errno";

interface Libc {
  ioctl: (descriptor: number, request: number, argument: Buffer) => number;
}

let libc: Libc | undefined;

/** Linux only, and off the thread, since a device may not answer. */
export async function ioctl(
  descriptor: number,
  request: number,
  argument: Buffer,
): Promise<Buffer> {
  libc ??= bind<Libc>(koffi.load("libc.so.6"), {
    ioctl: ["int", "int, unsigned long, void *", IN_ERRNO],
  });
  await offThread(libc.ioctl, descriptor, request, argument);
  return argument;
}
