import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { nowUs } from "../../../base/clock";
import { ClockSync, type Prober } from "./clock-sync";

beforeEach(() => {
  vi.useFakeTimers();
  vi.advanceTimersByTime(1000);
});
afterEach(() => void vi.useRealTimers());

/** A server behind a link whose delay is `baseUs` each way, plus an exponential `jitterUs`. */
function simulate(
  roomCount: number,
  ppm: number,
  baseUs: number,
  jitterUs: number,
  heldUs: (localUs: number) => number = () => 0,
) {
  let seed = 1;
  const delayUs = () => {
    seed = (seed * 48271) % 2147483647;
    return baseUs - jitterUs * Math.log(seed / 2147483647);
  };
  const server = { offsetUs: 3e12 };
  const serverUsAt = (localUs: number) => localUs * (1 + ppm / 1e6) + server.offsetUs;
  const sync = new ClockSync();

  const rooms = Array.from({ length: roomCount }, () => {
    const probesUs: number[] = [];
    const prober: Prober = sync.join("server", {
      onMeasured: () => undefined,
      sendProbe(localUs) {
        probesUs.push(localUs);
        const thereUs = localUs + delayUs();
        const backUs = thereUs + delayUs() + heldUs(thereUs);
        const stamp = Math.round(serverUsAt(thereUs));
        const reply = {
          client_transmitted: localUs,
          server_received: stamp,
          server_transmitted: stamp,
        };
        setTimeout(() => prober.receive(reply, backUs), Math.ceil((backUs - localUs) / 1000));
        return localUs;
      },
    });
    return { prober, probesUs };
  });
  const { clock } = rooms[0]!.prober;
  const worstErrorUs = (seconds: number) => {
    let worstUs = 0;
    for (let second = 0; second < seconds; second++) {
      vi.advanceTimersByTime(1000);
      worstUs = Math.max(worstUs, Math.abs(clock.toSourceUs(nowUs()) - serverUsAt(nowUs())));
    }
    return worstUs;
  };
  return { server, rooms, clock, worstErrorUs };
}

it.each([100, 0, -100])("holds a clock at %i ppm to 30 µs on a LAN, from 5 s to an hour", (ppm) => {
  const { clock, worstErrorUs } = simulate(4, ppm, 150, 60);
  vi.advanceTimersByTime(500);
  expect(clock.isConverged).toBe(true);
  vi.advanceTimersByTime(3500);
  expect(worstErrorUs(3600)).toBeLessThan(30);
  expect(Math.abs(clock.drift * 1e6 - ppm)).toBeLessThan(1);
});

it("holds a clock to 250 µs through 5 ms of uneven delay", () => {
  const { clock, worstErrorUs } = simulate(1, 100, 2000, 3000);
  vi.advanceTimersByTime(1000);
  expect(clock.isConverged).toBe(true);
  vi.advanceTimersByTime(10_000);
  expect(worstErrorUs(600)).toBeLessThan(250);
});

it.each([1, 4])("holds a clock to 500 µs for %i rooms through bursts on Wi-Fi", (roomCount) => {
  // For three seconds of every twenty, answers are held until the next of the access point's beacons.
  const heldUs = (localUs: number) => (localUs % 20e6 > 17e6 ? 102_400 - (localUs % 102_400) : 0);
  const { worstErrorUs } = simulate(roomCount, -100, 1500, 1500, heldUs);
  vi.advanceTimersByTime(10_000);
  expect(worstErrorUs(3600)).toBeLessThan(500);
});

it("converges within 4 s with a round trip of 200 ms", () => {
  const { clock } = simulate(1, 0, 100_000, 1000);
  vi.advanceTimersByTime(3900);
  expect(clock.isConverged).toBe(true);
});

it("follows a jump of the clock within one turn, as the same object", () => {
  const { server, worstErrorUs } = simulate(4, 50, 150, 60);
  vi.advanceTimersByTime(600_000);
  server.offsetUs += 30e6;
  vi.advanceTimersByTime(3000);
  expect(worstErrorUs(60)).toBeLessThan(100);
});

it.each([1, 4, 32])("lets each of %i rooms burst every 9 to 10 s in the end, in turn", (count) => {
  const { rooms } = simulate(count, 0, 150, 60);
  vi.advanceTimersByTime(300_000);
  const bursts = rooms.map(({ probesUs }) => probesUs.filter((_, index) => index % 8 === 0));
  const gapsOf = (timesUs: number[]) => timesUs.slice(1).map((us, index) => us - timesUs[index]!);
  for (const startsUs of bursts) {
    expect(Math.max(...gapsOf(startsUs))).toBeLessThan(10e6);
    expect(gapsOf(startsUs).at(-1)).toBeGreaterThan(9e6);
  }
  const latestUs = bursts.flat().sort((a, b) => a - b);
  expect(Math.min(...gapsOf(latestUs).slice(-count))).toBeGreaterThan(200_000);
});

it("shares a clock among a server's rooms, and forgets it with the last", () => {
  const sync = new ClockSync();
  const deps = { sendProbe: () => null, onMeasured: () => undefined };
  const probers = [sync.join("a", deps), sync.join("a", deps), sync.join("b", deps)] as const;
  expect(probers[1].clock).toBe(probers[0].clock);
  expect(probers[2].clock).not.toBe(probers[0].clock);
  for (const prober of probers) prober.stop();
  expect(vi.getTimerCount()).toBe(0);
  expect(sync.join("a", deps).clock).not.toBe(probers[0].clock);
});
