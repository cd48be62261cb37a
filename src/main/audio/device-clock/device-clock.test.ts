import { expect, it } from "vitest";
import { DeviceClock } from "./device-clock";
import { Quantum } from "./quantum";

const QUANTUM_US = 1024e6 / 48_000;

it.each([1, 2, 8])(
  "is right once it is ready, for a stream that joins PipeWire in a cycle of %i of its quanta",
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
