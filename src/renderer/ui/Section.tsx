import "./section.css";
import type { LucideIcon } from "lucide-react";
import { useId, type ComponentProps, type ReactNode } from "react";

export function Section({
  title,
  action,
  children,
  ...props
}: { title: string; action?: ReactNode } & Omit<
  ComponentProps<"section">,
  "className"
>): ReactNode {
  const titleId = useId();
  return (
    <section {...props} className="section" aria-labelledby={titleId}>
      <header>
        <h2 id={titleId}>{title}</h2>
        {action}
      </header>
      {children}
    </section>
  );
}

export function EmptyState(props: {
  icon: LucideIcon;
  title: string;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="empty-state">
      <props.icon />
      <h2>{props.title}</h2>
      <p className="soft">{props.children}</p>
    </div>
  );
}
