export const STEPS = ["Card", "Pairs", "Names", "Review"] as const;
export type Step = (typeof STEPS)[number];

export const HEADINGS: Record<Step, string> = {
  Card: "Which card are your speakers plugged into?",
  Pairs: "Which channels belong together?",
  Names: "Which room is which?",
  Review: "This is what will be made",
};
