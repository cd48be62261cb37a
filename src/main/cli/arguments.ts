import { UserError } from "../base/errors";

/** The command that takes the number checks its range. */
export function wholeNumber(text: string, what: string): number {
  if (/^[+-]?\d+$/.test(text.trim())) return Number(text);
  throw new UserError(`${what} must be a whole number, not ${JSON.stringify(text)}`);
}

export function oneOf<const Choice extends string>(text: string, choices: Choice[]): Choice {
  const choice = choices.find((candidate) => candidate === text.toLowerCase());
  if (choice) return choice;
  throw new UserError(`Say ${choices.join(" or ")}, not ${JSON.stringify(text)}`);
}

export function isOn(text: string): boolean {
  return oneOf(text, ["on", "off"]) === "on";
}
