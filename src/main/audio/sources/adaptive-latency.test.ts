import { expect, it } from "vitest";
import { AdaptiveLatency } from "./adaptive-latency";

const [LOUD, QUIET] = [0.3, 0.001];

function setUp() {
  const latency = new AdaptiveLatency();
  let localUs = 1e9;
  /** Gives the latency afterwards. */
  const play = (seconds: number, peak: number, ageMs = 12) => {
    for (const endUs = localUs + seconds * 1e6; localUs < endUs; localUs += 10_000) {
      latency.follow({ localUs, ageMs, peak }, true);
    }
    return latency.ms;
  };
  return { latency, play };
}

it("stays at 51 ms for an hour in which the recording is on time", () => {
  const { play } = setUp();
  expect([play(1800, LOUD), play(1800, QUIET, 14)]).toEqual([51, 51]);
});

it("grows at once for a late recording, and falls only in a quiet moment", () => {
  const { play } = setUp();
  expect([play(0.01, LOUD, 60), play(60, LOUD), play(0.05, QUIET)]).toEqual([97, 97, 97]);
  expect(play(0.1, QUIET)).toBe(51);
});

it("covers a quantum of 4096 for as long as that lasts", () => {
  const { play } = setUp();
  expect([play(600, QUIET, 86), play(4, QUIET)]).toEqual([123, 51]);
});

it("comes to stay up on a computer that is late again and again", () => {
  const { play } = setUp();
  const latencies = Array.from({ length: 30 }, () => (play(0.01, QUIET, 50), play(20, QUIET)));
  expect([latencies[0], ...new Set(latencies.slice(6))]).toEqual([51, 87]);
});

it("does not grow for a stall that nothing could have covered", () =>
  expect(setUp().play(0.01, LOUD, 2000)).toBe(51));

it("follows an output's slow spell, and skips back from it if the sound has no pause", () => {
  const { latency, play } = setUp();
  latency.setOutputs(1900, 0);
  expect(play(1, LOUD)).toBe(1929);
  latency.setOutputs(20, 0);
  expect(play(0.01, LOUD)).toBe(51);
});

it("lets speakers' buffers bear a single hold-up, which their rooms do not even notice", () => {
  const { latency, play } = setUp();
  latency.setOutputs(20, 230);
  for (let round = 0; round < 5; round++) {
    // What has waited comes in several pieces.
    for (const ageMs of [120, 80, 40]) play(0.01, LOUD, ageMs);
    latency.setOutputs(20, 230);
    expect(play(2, LOUD)).toBe(259);
  }
});

it("grows beside speakers for a quantum of 4096, and for a hold-up that is too long for the rooms", () => {
  const [quantum, holdUp] = [setUp(), setUp()];
  quantum.latency.setOutputs(20, 230);
  holdUp.latency.setOutputs(200, 230);
  expect([quantum.play(0.2, LOUD, 86), holdUp.play(0.01, LOUD, 86)]).toEqual([331, 331]);
});
