import "./button.css";
import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { Button as AriaButton, type ButtonProps } from "react-aria-components";

type BaseProps = Omit<ButtonProps, "className">;

export function Button({
  variant = "plain",
  ...props
}: BaseProps & { variant?: "plain" | "primary" | "quiet" }): ReactNode {
  return <AriaButton {...props} className={`button ${variant}`} />;
}

export function IconButton({
  icon: Icon,
  label,
  ...props
}: BaseProps & { icon: LucideIcon; label: string }): ReactNode {
  return (
    <AriaButton {...props} className="icon-button" aria-label={label}>
      <span title={label}>
        <Icon />
      </span>
    </AriaButton>
  );
}

/** Looks like a link, and fits in a line of small text. */
export function TextButton(props: BaseProps): ReactNode {
  return <AriaButton {...props} className="text-button" />;
}
