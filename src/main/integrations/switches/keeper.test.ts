import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { SwitchKeeper } from "./keeper";

const pass = (ms: number) => vi.advanceTimersByTimeAsync(ms);

function start() {
  const set = vi.fn<(isOn: boolean) => Promise<void>>().mockResolvedValue();
  const keeper = new SwitchKeeper({ find: () => "one", set }, () => {});
  return { set, keeper };
}

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

it("sets a switch that works only once", async () => {
  const { set, keeper } = start();
  keeper.want(true);
  await pass(600_000);
  expect([set.mock.calls, keeper.isOn]).toEqual([[[true]], true]);
});

it("tries one that fails less and less often, until it works", async () => {
  const { set, keeper } = start();
  set.mockRejectedValue(new Error("No"));
  keeper.want(true);
  await pass(600_000);
  expect(set.mock.calls.length).toBeLessThan(20);
  expect(keeper).toMatchObject({ isOn: null, problem: "No" });
  set.mockResolvedValue();
  await pass(61_000);
  expect(keeper).toMatchObject({ isOn: true, problem: null });
});

it("says that one hangs, sends it nothing more meanwhile, and then what is wanted by then", async () => {
  const { set, keeper } = start();
  let answer = () => {};
  set.mockReturnValueOnce(new Promise((resolve) => (answer = resolve)));
  keeper.want(true);
  await pass(5000);
  keeper.want(false);
  await pass(60_000);
  expect([keeper.problem, set.mock.calls]).toEqual(["Its switch does not answer", [[true]]]);
  answer();
  await pass(0);
  expect([keeper.problem, set.mock.calls]).toEqual([null, [[true], [false]]]);
});

it("does not let one that hangs hold up a quit", async () => {
  const { set, keeper } = start();
  set.mockReturnValue(new Promise(() => {}));
  keeper.want(false);
  const closed = vi.fn();
  void keeper.close().then(closed);
  await pass(5000);
  expect(closed).toHaveBeenCalled();
});
