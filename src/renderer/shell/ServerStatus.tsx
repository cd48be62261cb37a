import type { ReactNode } from "react";
import { useNetwork, useServerNames } from "../state/selectors";

export function ServerStatus(): ReactNode {
  const names = useServerNames();
  const { serverUrl, problem } = useNetwork();
  const tone = names.length > 0 ? "good" : problem === null ? "idle" : "trouble";
  const unconnected = serverUrl !== null && problem === null ? "Connecting…" : "No server";
  return (
    <p className="server-status" data-tone={tone}>
      <span className="truncate">{names.join(", ") || unconnected}</span>
    </p>
  );
}
