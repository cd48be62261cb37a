import { expect, it } from "vitest";
import { Knob } from "./knob";

function knobAt(first: number) {
  const knob = new Knob();
  const times = { output_delay_ms: 0, required_lead_time_ms: 0, min_buffer_ms: 0 };
  const hear = (volume: number, seconds = 0) =>
    knob.hear(
      { volume, muted: false, supported_commands: ["volume", "mute"], ...times },
      seconds * 1e6,
    );
  expect(hear(first)).toEqual({});
  return { knob, hear, want: (volume: number) => knob.want({ volume, muted: false }, 0) };
}

it("takes late answers to a slider for no turn of the knob", () => {
  const { hear, want } = knobAt(50);
  for (const volume of [40, 30, 20]) expect(want(volume)).toEqual([{ command: "volume", volume }]);
  for (const volume of [50, 40, 20]) expect(hear(volume)).toEqual({});
  expect(hear(30)).toEqual({ volume: 30 });
  expect(want(30)).toEqual([]);
});

it("leaves the ratio alone where a speaker rounds to its own steps", () => {
  const { hear, want } = knobAt(50);
  want(37);
  expect(hear(35)).toEqual({});
  expect(want(37)).toEqual([]);
  expect(hear(40, 5)).toEqual({ volume: 40 });
});

it("mutes before a change of volume, and unmutes after it", () => {
  const { knob } = knobAt(50);
  expect(knob.want({ volume: 90, muted: true }, 0)).toMatchObject([{ mute: true }, { volume: 90 }]);
  expect(knob.want({ volume: 10, muted: false }, 0)).toMatchObject([
    { volume: 10 },
    { mute: false },
  ]);
});
