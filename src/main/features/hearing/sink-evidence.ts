// What the sound server's own volumes and mutes do to a room's sound, and to an app's.

import type { ServerSnapshot, SinkInput } from "../../../native/pulse/introspect";
import type { Tap } from "../../audio/contract/route";
import { isOwnStream } from "../../outputs/far-sides";
import type { Output } from "../../outputs/output";
import { isTurnedOff } from "../../outputs/sink-volume";
import { gainAt } from "../../outputs/taps";

/** What is needed of `Rooms`. */
interface Outputs {
  outputOnSink(index: number): Output | undefined;
}

/** Every branch that leaves the sink is muted or at 0 somewhere. */
function leadsToSilence(outputs: Outputs, { next = [] }: Output): boolean {
  return next.length > 0 && next.every((index) => isSinkSilent(outputs, index));
}

function isSinkSilent(outputs: Outputs, index: number): boolean {
  const output = outputs.outputOnSink(index);
  return output !== undefined && (isTurnedOff(output.sink) || leadsToSilence(outputs, output));
}

export function isAppSilenced(outputs: Outputs, input: SinkInput): boolean {
  const isOff = input.muted || (!input.fixedVolume && isTurnedOff(input));
  return isOff || (input.sink !== null && isSinkSilent(outputs, input.sink));
}

/**
 * Null if Roomtone's sound passes. With `ownsVolume`, the volume and mute of the room's own sink are
 * the room's controls, which they follow a moment later.
 */
export function mixerEvidenceOf(
  outputs: Outputs,
  snapshot: ServerSnapshot | null,
  { name, output, ownsVolume }: { name: string; output: Output; ownsVolume: boolean },
): string | null {
  const { device, taps } = output.route;
  const sink = snapshot?.sinks.find((one) => one.name === device.name);
  if (!snapshot || !sink) return null;
  const passesDevice = ({ channel }: Tap): boolean =>
    (ownsVolume && sink.index === output.sink.index) ||
    (device.remix ? !isTurnedOff(sink) : gainAt(sink, channel) > 0);
  // A pair's volume is in the gain of its taps.
  const passes = taps.some((tap) => (ownsVolume || tap.gain > 0) && passesDevice(tap));
  if (!passes || leadsToSilence(outputs, output))
    return `${name}'s output is muted, or at 0, in the system's mixer`;
  const streams = snapshot.sinkInputs.filter((one) => one.sink === sink.index && isOwnStream(one));
  // With flat volumes, a stream is at 0 whenever its sink is.
  const isOff = (stream: SinkInput): boolean =>
    sink.flatVolume ? stream.muted : isTurnedOff(stream);
  return streams.length > 0 && streams.every(isOff)
    ? "Roomtone is muted, or at 0, in the system's mixer"
    : null;
}
