// Few cases, in which every two values of different factors meet at least once.

type Factors<Case> = { [Factor in keyof Case]: readonly Case[Factor][] };

export function allCases<Case extends object>(factors: Factors<Case>): Case[] {
  return Object.entries<readonly unknown[]>(factors).reduce<object[]>(
    (cases, [name, values]) =>
      cases.flatMap((partial) => values.map((value) => ({ ...partial, [name]: value }))),
    [{}],
  ) as Case[];
}

export function meetingsIn(one: object): string[] {
  const values = Object.entries(one)
    .map(([name, value]) => `${name}=${String(value)}`)
    .sort();
  return values.flatMap((value, at) => values.slice(at + 1).map((other) => `${value} ${other}`));
}

/** Begins with `first`, and adds the case that brings most each time. `start` gives another set. */
export function pairwise<Case extends object>(possible: Case[], first: Case[], start = 0): Case[] {
  const candidates = [...possible.slice(start), ...possible.slice(0, start)].map((one) => ({
    one,
    meetings: meetingsIn(one),
  }));
  const chosen = [...first];
  const met = new Set(first.flatMap(meetingsIn));
  for (;;) {
    const gains = candidates.map(({ meetings }) => meetings.filter((one) => !met.has(one)).length);
    const most = Math.max(...gains);
    if (most === 0) return chosen;
    const best = candidates[gains.indexOf(most)]!;
    chosen.push(best.one);
    for (const meeting of best.meetings) met.add(meeting);
  }
}
