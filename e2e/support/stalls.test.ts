import { afterEach, expect, it, vi } from "vitest";
import type { Arrival } from "./arrivals";
import type { Recording } from "./recording";
import { judgeSound } from "./stalls";

afterEach(({ task }) => void Reflect.deleteProperty(task.meta, "stall"));

/** A judgement that fails `failures` times, over blocks of 20 ms that are each this late. */
function judged(failures: number, lateMs: (block: number) => number) {
  const arrivals: Arrival[] = [];
  const judge = vi.fn(async () => {
    for (let block = 0; block < 50; block++) {
      const localUs = 1000 * (20 * arrivals.length + lateMs(block));
      arrivals.push({ frames: 960 * arrivals.length, localUs });
    }
    if (failures-- > 0) throw new Error("A glitch");
  });
  return { judge, done: judgeSound({ arrivals, rate: 48_000 } as unknown as Recording, judge) };
}

it("gives no second try on a machine that kept up", async () => {
  const { judge, done } = judged(1, (block) => block % 7);
  await expect(done).rejects.toThrow("A glitch");
  expect(judge).toHaveBeenCalledOnce();
});

it("gives a second try after a lost cycle, and notes it", async ({ task }) => {
  await judged(1, (block) => (block > 30 ? 21 : 0)).done;
  expect(task.meta).toEqual({ stall: "the machine stalled for 21 ms" });
});

it("gives no third", async () => {
  const { judge, done } = judged(2, (block) => (block > 30 ? 21 : 0));
  await expect(done).rejects.toThrow("A glitch");
  expect(judge).toHaveBeenCalledTimes(2);
});
