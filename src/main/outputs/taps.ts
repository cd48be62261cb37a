// Which channels of a device carry a room's left and right.

import type { Sink } from "../../native/pulse/introspect";
import type { Tap } from "../audio/contract/route";

/** Stereo goes to the front, and never to the other channels: they may be other rooms. */
export function stereoTaps({ channels }: Pick<Sink, "channels">): Tap[] {
  if (channels.length === 1) {
    return (["left", "right"] as const).map((side) => ({ side, channel: 0, gain: 0.5 }));
  }
  const [left, right] = [channels.indexOf("front-left"), channels.indexOf("front-right")];
  const hasFront = left >= 0 && right >= 0;
  return [
    { side: "left", channel: hasFront ? left : 0, gain: 1 },
    { side: "right", channel: hasFront ? right : 1, gain: 1 },
  ];
}

/** The gain that a volume and a mute give one channel. */
export function gainAt(
  { volumes, muted }: Pick<Sink, "volumes" | "muted">,
  channel: number,
): number {
  return muted ? 0 : (volumes[channel] ?? 1) ** 3;
}

/** A pair is bypassed, so its own volume and mute become part of the gain. */
export function throughPair(
  taps: Tap[],
  pair: Sink,
  masterChannels: string[],
  master: Sink,
): Tap[] {
  return taps
    .map((tap) => ({
      side: tap.side,
      channel: master.channels.indexOf(masterChannels[tap.channel] ?? ""),
      gain: tap.gain * gainAt(pair, tap.channel),
    }))
    .filter((tap) => tap.channel >= 0);
}
