import type { ReactNode } from "react";
import type { PairPlan } from "../../../../shared/pairs";
import { request } from "../../../state/commands";
import { playHere } from "../../../state/louder";
import { currentState, useAppState } from "../../../state/mirror";
import { Select } from "../../../ui/Select";
import { Setting } from "../../../ui/Setting";
import { usePlaces } from "../../apps/places";

/** A place that there is already, or the sink of a pair that is yet to be made. */
function placeFor(plan: PairPlan, chosen: string | null): string | null {
  const { mixer, cards } = currentState();
  const master = cards.find(({ id }) => id === plan.card)?.sink;
  const isOnCard = mixer.outputs.some(({ id, isDefault }) => isDefault && id === master);
  return chosen ?? (isOnCard ? plan.pairs[0]?.sink : mixer.playsHere?.id) ?? null;
}

/** Call once the plan has been carried out. */
export async function followChoice(plan: PairPlan, chosen: string | null): Promise<void> {
  const place = placeFor(plan, chosen);
  const { rooms, mixer } = currentState();
  const id = rooms.find(({ sink }) => sink === place)?.id ?? place;
  if (id !== null && id !== mixer.playsHere?.id && !(await playHere(id))) return;
  // Where that cannot be done safely, the rooms say that their card is turned down.
  await request({ type: "pair/raise-card", card: plan.card });
}

export function ComputerChoice(props: {
  plan: PairPlan;
  chosen: string | null;
  onChoose: (place: string) => void;
}): ReactNode {
  const { plan, chosen, onChoose } = props;
  const present = useAppState(({ mixer }) => mixer.playsHere);
  const master = useAppState(({ cards }) => cards.find(({ id }) => id === plan.card)?.sink);
  const others = usePlaces(present).filter(({ id }) => id !== plan.card && id !== master);
  const made = plan.pairs.filter(({ action }) => action === "create");
  return (
    <Setting
      title="This computer’s sound"
      hint="Left on the card itself, it would play in all its rooms at once."
    >
      <Select
        label="Where this computer plays"
        placeholder="Nowhere"
        choices={[...made.map(({ sink, name }) => ({ id: sink, name, note: "New" })), ...others]}
        value={placeFor(plan, chosen)}
        onChange={onChoose}
      />
    </Setting>
  );
}
