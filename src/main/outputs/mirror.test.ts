import fc from "fast-check";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { Mirror } from "./mirror";

/** A sink that takes writes at once, and reports each change after the next of `echoDelaysMs`. */
function connect(echoDelaysMs: number[] = []) {
  const world = { ours: 100, theirs: 100, writes: [] as number[], adopted: [] as number[] };
  const mirror: Mirror<number> = new Mirror(100, {
    write(value) {
      if (value === world.theirs) return;
      world.writes.push((world.theirs = value));
      setTimeout(() => report(value), echoDelaysMs.shift() ?? 0);
    },
    adopt: (value) => world.adopted.push((world.ours = value)),
    read: () => Promise.resolve(world.theirs),
  });
  const report = (value: number) => {
    mirror.observe(value);
    mirror.want(world.ours);
  };
  return {
    world,
    setOurs: (value: number) => mirror.want((world.ours = value)),
    setTheirs: (value: number) => report((world.theirs = value)),
  };
}

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

it("stops writing at the requested value, however late and shuffled the echoes", async () => {
  const moves = fc.array(fc.tuple(fc.nat(99), fc.nat(1400)), { minLength: 1, maxLength: 30 });
  await fc.assert(
    fc.asyncProperty(moves, async (drag) => {
      const { world, setOurs } = connect(drag.map(([, delayMs]) => delayMs));
      for (const [level] of drag) {
        setOurs(level);
        await vi.advanceTimersByTimeAsync(16);
      }
      await vi.runAllTimersAsync();
      const asked = drag.map(([level]) => level).filter((level, at, all) => level !== all[at - 1]);
      expect(world).toEqual({
        ours: asked.at(-1),
        theirs: asked.at(-1),
        writes: asked,
        adopted: [],
      });
    }),
    { seed: 4 },
  );
});

it("adopts someone else's change without writing it back", () => {
  const { world, setTheirs } = connect();
  setTheirs(45);
  expect(world).toMatchObject({ ours: 45, writes: [] });
});

it("adopts in the end a change that looked like an echo", async () => {
  const { world, setOurs, setTheirs } = connect([60_000, 10]);
  setOurs(40);
  setOurs(45);
  await vi.advanceTimersByTimeAsync(100);
  setTheirs(40);
  await vi.advanceTimersByTimeAsync(2000);
  expect(world).toMatchObject({ ours: 40, writes: [40, 45] });
});

it("does not take a write without effect for a change back", async () => {
  const [adopt, refused] = [vi.fn(), vi.fn()];
  new Mirror(100, { write() {}, read: () => Promise.resolve(100), adopt, refused }).want(25);
  await vi.runAllTimersAsync();
  expect([adopt.mock.calls.length, refused.mock.calls.length]).toEqual([0, 1]);
});

it("ends at the last value where a write of the one that still shows is dropped", async () => {
  let shown = 100;
  const refused = vi.fn();
  const mirror: Mirror<number> = new Mirror(shown, {
    write: (value) => {
      if (value !== shown) setTimeout(() => mirror.observe((shown = value)), 10);
    },
    adopt: () => expect.fail("Nobody else has set it"),
    refused,
    read: () => Promise.resolve(shown),
  });
  mirror.want(50);
  mirror.want(100);
  await vi.runAllTimersAsync();
  expect([shown, refused.mock.calls]).toEqual([100, []]);
});
