import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { HeldValue } from "./held-value";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function withSlowCore(answerAfterMs: number) {
  const shown: (number | null)[] = [];
  const sent: number[] = [];
  const held = new HeldValue((value) => shown.push(value));
  const send = (value: number) => {
    sent.push(value);
    return new Promise((resolve) => setTimeout(resolve, answerAfterMs));
  };
  return { held, shown, sent, move: (value: number) => void held.set(value, send) };
}

it("shows every step at once, and sends a slow core only the first and the last", async () => {
  const { shown, sent, move } = withSlowCore(2000);
  [10, 20, 30, 40].forEach(move);
  await vi.advanceTimersByTimeAsync(3999);
  expect(shown).toEqual([10, 20, 30, 40]);
  expect(sent).toEqual([10, 40]);
  await vi.runAllTimersAsync();
  expect(shown.at(-1)).toBeNull();
});

it("holds its value for as long as the pointer is down", async () => {
  const { held, shown, move } = withSlowCore(1);
  held.grab();
  move(70);
  await vi.advanceTimersByTimeAsync(60_000);
  expect(shown).toEqual([70]);
  held.release();
  await vi.runAllTimersAsync();
  expect(shown).toEqual([70, null]);
});
