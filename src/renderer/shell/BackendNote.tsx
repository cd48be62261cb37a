import type { ReactNode } from "react";
import { describePortAudio } from "../../shared/describe";
import { useAppState } from "../state/mirror";

/** Says why parts of the window are absent, if they are. */
export function BackendNote(): ReactNode {
  const note = useAppState(
    ({ soundServer }) => soundServer.connected && describePortAudio(soundServer),
  );
  return note && <p className="backend-note soft">{note}</p>;
}
