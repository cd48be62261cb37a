import { expect, it } from "vitest";
import { DeviceClock } from "./device-clock";
import { Quantum } from "./quantum";

const QUANTUM_US = 1024e6 / 48_000;

it.each([1, 1.2, 1.6, 1.88, 2, 8])(
  "is right once it is ready, for a stream that joins PipeWire in a cycle of %f of its quanta",
  (quanta) => {
    const clock = new DeviceClock(48_000, Object.assign(new Quantum(1024), { isKnown: true }));
    const originUs = 5e6 + (quanta - 1) * QUANTUM_US;
    clock.add(1024, 5e6 + QUANTUM_US);
    let cycles = 1;
    while (!clock.ready) clock.add(1024 * ++cycles, originUs + cycles * QUANTUM_US);
    expect(clock.localUsAt(0)).toBeCloseTo(originUs, 0);
    expect(cycles).toBe(quanta === 1 ? 2 : 3);
  },
);

it("is right once it is ready, if a busy computer has delayed the second reading", () => {
  const clock = new DeviceClock(48_000, Object.assign(new Quantum(1024), { isKnown: true }));
  for (let cycles = 1; !clock.ready; cycles++)
    clock.add(1024 * cycles, 5e6 + cycles * QUANTUM_US + (cycles === 2 ? 9000 : 0));
  expect(clock.localUsAt(0)).toBeCloseTo(5e6, 0);
});
