// The rules of PipeWire and WirePlumber: `{ matches = [ … ] actions = { … } }`.

import { entriesOf, itemsOf, member, type SpaNode } from "./spa-json";

export type Properties = Readonly<Record<string, string>>;

/** What the last rule that matches, and has one, gives as this action or property. */
export function ruledValue(
  rules: SpaNode | undefined,
  properties: Properties,
  ...action: string[]
): SpaNode | undefined {
  return itemsOf(rules)
    .filter((rule) => itemsOf(member(rule, "matches")).some((match) => holds(match, properties)))
    .map((rule) => member(rule, "actions", ...action))
    .findLast((value) => value !== undefined);
}

function holds(match: SpaNode, properties: Properties): boolean {
  const tests = entriesOf(match);
  const actual = new Map(Object.entries(properties));
  return tests.length > 0 && tests.every(([key, wanted]) => passes(wanted, actual.get(key)));
}

function passes(wanted: SpaNode, actual: string | undefined): boolean {
  if (wanted.kind !== "text") return false;
  const negated = wanted.text.startsWith("!");
  const text = wanted.text.slice(negated ? 1 : 0);
  if (text === "null" && (negated || !wanted.quoted)) return negated !== (actual === undefined);
  if (actual === undefined) return negated;
  return negated !== (text.startsWith("~") ? fits(text.slice(1), actual) : text === actual);
}

/** The servers use POSIX expressions. JavaScript's agree, but for classes like [[:alpha:]]. */
function fits(pattern: string, text: string): boolean {
  try {
    return new RegExp(pattern).test(text);
  } catch {
    return false;
  }
}
