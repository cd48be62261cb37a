import { closeSync, writeSync } from "node:fs";
import koffi from "koffi";
import { expect, it, onTestFinished } from "vitest";
import { Watch } from "./watch";

const [AF_UNIX, SOCK_STREAM, INPUT] = [1, 1, 1];

// libpulse reads one piece at a call, and learns of the end only after the last.
it("goes on calling when the other side has died with data unread in both directions", async () => {
  const socketpair = koffi.load("libc.so.6").func("int socketpair(int, int, int, _Out_ int *)");
  const ends = new Int32Array(2);
  expect(socketpair(AF_UNIX, SOCK_STREAM, 0, ends)).toBe(0);
  const [ours, theirs] = [ends[0]!, ends[1]!];
  writeSync(ours, "a request");
  writeSync(theirs, "an event");
  closeSync(theirs);

  let calls = 0;
  const watch = Watch.of(ours, () => calls++);
  onTestFinished(() => {
    watch.release();
    closeSync(ours);
  });
  watch.arm(INPUT);
  await expect.poll(() => calls).toBeGreaterThan(1);
});
