import { Check } from "lucide-react";
import type { ReactNode } from "react";

export const STEPS = ["Card", "Pairs", "Names", "Review"] as const;
export type Step = (typeof STEPS)[number];

const HEADINGS: Record<Step, string> = {
  Card: "Which card are your speakers plugged into?",
  Pairs: "Which channels belong together?",
  Names: "Which room is which?",
  Review: "This is what will be made",
};

export function StepList({ current }: { current: Step }): ReactNode {
  const reached = STEPS.indexOf(current);
  return (
    <ol className="wizard-steps" aria-label="Steps">
      {STEPS.map((step, index) => (
        <li
          key={step}
          aria-current={index === reached ? "step" : undefined}
          data-done={index < reached || undefined}
        >
          <span aria-hidden>{index < reached ? <Check /> : index + 1}</span>
          {step}
        </li>
      ))}
    </ol>
  );
}

function focus(heading: HTMLElement | null): void {
  heading?.focus();
}

/** Takes the focus, so that each step is read, scrolled and tabbed through from its top. */
export function StepHeading({ step }: { step: Step }): ReactNode {
  return (
    <h3 className="wizard-heading" tabIndex={-1} ref={focus}>
      {HEADINGS[step]}
    </h3>
  );
}
