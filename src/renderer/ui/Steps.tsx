import "./steps.css";
import { Check } from "lucide-react";
import type { ReactNode } from "react";

export function StepList({
  steps,
  current,
}: {
  steps: readonly string[];
  current: string;
}): ReactNode {
  const reached = steps.indexOf(current);
  return (
    <ol className="wizard-steps" aria-label="Steps">
      {steps.map((step, index) => (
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
export function StepHeading({ children }: { children: string }): ReactNode {
  return (
    <h3 className="wizard-heading" tabIndex={-1} ref={focus}>
      {children}
    </h3>
  );
}
