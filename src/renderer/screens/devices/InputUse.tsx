import { Disc3, Unplug } from "lucide-react";
import type { ReactNode } from "react";
import { describeLineIn, describeOffer } from "../../../shared/line-in";
import { useSharedState } from "../../state/mirror";
import { openDialog } from "../../state/view";
import { TextButton } from "../../ui/Button";
import { LineInDialog } from "./LineInDialog";

export function PlayInputButton(props: { input: string; name: string }): ReactNode {
  return (
    <TextButton
      aria-label={`Play or offer ${props.name}`}
      onPress={() => openDialog(<LineInDialog {...props} />)}
    >
      Play or offer…
    </TextButton>
  );
}

/** Where an input plays, and whether it is offered. */
export function InputUse({ input }: { input: string }): ReactNode {
  const lines = useSharedState(({ lineIns, offers }) => [
    ...lineIns.filter((one) => one.input === input).map(describeLineIn),
    ...offers.filter(({ of }) => of === input).map(describeOffer),
  ]);
  if (lines.length === 0) return null;
  return (
    <p className="row-problem soft">
      <Disc3 />
      {[...new Set(lines)].join(" · ")}
    </p>
  );
}

/** Those that are played or offered, and not plugged in. */
export function useAbsentInputs(): { input: string; name: string }[] {
  return useSharedState(({ lineIns, offers, mixer }) => {
    const offered = offers.flatMap(({ kind, of, name }) =>
      kind === "input" ? { input: of, name } : [],
    );
    const all = new Map(
      [...offered, ...lineIns].map(({ input, name }) => [input, { input, name }]),
    );
    return [...all.values()].filter(({ input }) => !mixer.inputs.some(({ id }) => id === input));
  });
}

export function AbsentInput(props: { input: string; name: string }): ReactNode {
  return (
    <li className="row device" aria-label={props.name}>
      <div className="row-title">
        <span className="tile">
          <Unplug />
        </span>
        <h3 title={props.name}>{props.name}</h3>
      </div>
      <p className="row-status">
        <span className="truncate">Unplugged</span>
        <span className="details">
          <PlayInputButton {...props} />
        </span>
      </p>
    </li>
  );
}
