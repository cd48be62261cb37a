// Which of an input's channels are its sound. An interface has others, such as a loopback of what
// this computer plays, and its channels' names say nothing of what is wired to them.

import type { Endpoint } from "../../../native/pulse/introspect";
import type { RecordedChannels } from "../../audio/contract/playback";
import { indexesOfChannels } from "../../outputs/channels";
import type { Settings } from "../../settings/schema";

type Choices = Pick<Settings, "inputChannels">;
type Input = Pick<Endpoint, "name" | "description" | "channels">;

/** From 1: left then right, or one for mono. Unless the user has chosen, its first pair. */
export function channelNumbersOf({ inputChannels }: Choices, { name, channels }: Input): number[] {
  const chosen = inputChannels?.find(({ input }) => input === name)?.channels;
  if (chosen) return [...chosen];
  if (channels.length === 1) return [1];
  return channels[0] === "front-right" && channels[1] === "front-left" ? [2, 1] : [1, 2];
}

/** A chosen channel that the input lacks in its present profile. */
export function missingChannelOf(choices: Choices, input: Input): number | undefined {
  return channelNumbersOf(choices, input).find((number) => number > input.channels.length);
}

/** All are recorded: a sound server finds a part by its names, which may be unknown or repeated. */
export function recordedChannelsOf(choices: Choices, input: Input): RecordedChannels {
  const [left = 1, right = left] = channelNumbersOf(choices, input);
  return { all: input.channels, left: left - 1, right: right - 1 };
}

/** Throws a UserError for a channel that it does not have. */
export function numbersOf(typed: (string | number)[], { description, channels }: Input): number[] {
  return indexesOfChannels(typed.map(String), { name: description, channels }).map((at) => at + 1);
}

export function chooseChannels(choices: Choices, input: string, channels: number[]): void {
  const others = choices.inputChannels?.filter((one) => one.input !== input) ?? [];
  choices.inputChannels = [...others, { input, channels }];
}
