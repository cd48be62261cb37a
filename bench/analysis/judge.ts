import { fileURLToPath } from "node:url";
import { outputOf } from "../../scripts/setup/run";
import type { Take } from "./blocks";
import type { JUDGES } from "./judges";

type Judges = typeof JUDGES;

const CHILD = fileURLToPath(new URL("child.ts", import.meta.url));

/** In a process of its own, whose garbage is gone before the next measurement. */
export async function judge<Name extends keyof Judges>(
  name: Name,
  take: Take,
  channels: number[] = [],
): Promise<ReturnType<Judges[Name]>> {
  const request = JSON.stringify([name, take, channels]);
  const answer = JSON.parse(await outputOf(process.execPath, ["--import=tsx", CHILD, request])) as
    { value: ReturnType<Judges[Name]> } | { error: string };
  if ("error" in answer) throw new Error(answer.error);
  return answer.value;
}
