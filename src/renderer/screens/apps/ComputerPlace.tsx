import type { ReactNode } from "react";
import { playHere } from "../../state/louder";
import { useAppState } from "../../state/mirror";
import { Select } from "../../ui/Select";
import { usePlaces } from "./places";

/** Chooses the default output. */
export function ComputerPlace(): ReactNode {
  const place = useAppState(({ mixer }) => mixer.playsHere);
  return (
    <Select
      label="Where this computer plays"
      placeholder="Nowhere"
      choices={usePlaces(place)}
      value={place?.id ?? null}
      onChange={(id) => void playHere(id)}
    />
  );
}
