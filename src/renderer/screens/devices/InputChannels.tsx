import type { ReactNode } from "react";
import { describeChannels } from "../../../shared/line-in";
import { send } from "../../state/commands";
import { useAppState } from "../../state/mirror";
import { Select } from "../../ui/Select";
import { Setting } from "../../ui/Setting";

/** Its pairs, then each channel alone, and a choice that is neither. */
function choicesOf(count: number, chosen: number[]): string[] {
  const numbers = Array.from({ length: count }, (_, index) => index + 1);
  const pairs = numbers.flatMap((right) => (right % 2 === 0 ? [[right - 1, right]] : []));
  return [...new Set([...pairs, ...numbers, chosen].map(String))];
}

function numbersIn(id: string): number[] {
  return id.split(",").map(Number);
}

export function InputChannels({ input, name }: { input: string; name: string }): ReactNode {
  const count = useAppState(
    ({ mixer }) => mixer.inputs.find(({ id }) => id === input)?.channels.length ?? 0,
  );
  const chosen = useAppState(
    ({ inputChannels }) => inputChannels.find((one) => one.input === input)?.channels,
  );
  const ids = chosen ? choicesOf(count, chosen) : [];
  if (ids.length < 2) return null;
  return (
    <Setting title="Channels" hint="Only these are played or offered.">
      <Select
        label={`Channels of ${name}`}
        choices={ids.map((id) => ({ id, name: describeChannels(numbersIn(id)) }))}
        value={String(chosen)}
        onChange={(id) => send({ type: "line-in/channels", input, channels: numbersIn(id) })}
      />
    </Setting>
  );
}
