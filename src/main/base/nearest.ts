import { distance } from "fastest-levenshtein";
import { plain } from "../../shared/words";

/** The end of a refusal: the candidate that was probably meant, if any is near. */
export function hint(typed: string, candidates: readonly string[]): string {
  const text = plain(typed);
  const gapTo = (candidate: string): number =>
    text.length > 2 && plain(candidate).includes(text) ? 1 : distance(text, plain(candidate));
  const [nearest] = candidates.toSorted((a, b) => gapTo(a) - gapTo(b));
  const isNear = nearest !== undefined && gapTo(nearest) <= Math.min(2, text.length / 2);
  return isNear ? `. Did you mean ${JSON.stringify(nearest)}?` : "";
}
