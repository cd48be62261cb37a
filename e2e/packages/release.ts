import { readdirSync, statSync } from "node:fs";
import { resolve } from "node:path";

/** The newest of its kind that `npm run dist` has built. */
export function released(extension: string): string {
  const [file] = readdirSync("release")
    .filter((name) => name.endsWith(`.${extension}`))
    .map((name) => resolve("release", name))
    .toSorted((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
  if (file === undefined) throw new Error(`There is no ${extension} in release/.`);
  return file;
}
