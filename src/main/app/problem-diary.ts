import type { AppState } from "../../shared/state";
import { logToFile } from "../base/log";

function problemsOf({ notices, soundServer, network, rooms, mqtt }: AppState): string[] {
  const ofRooms = rooms.map(({ name, problem }) => problem && `${name}: ${problem}`);
  return [
    ...notices,
    soundServer.problem,
    network.problem,
    mqtt?.problem ?? null,
    ...ofRooms,
  ].filter((problem) => problem !== null);
}

/** Gives a listener that logs each problem as it appears, since nobody may be looking. */
export function problemDiary(): (state: AppState) => void {
  let known = new Set<string>();
  return (state) => {
    const problems = new Set(problemsOf(state));
    for (const problem of problems) if (!known.has(problem)) logToFile(problem);
    known = problems;
  };
}
