import "./banner.css";
import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

interface BannerProps {
  icon: LucideIcon;
  tone?: "info" | "trouble";
  title?: string;
  action?: ReactNode;
  children: ReactNode;
}

export function Banner({
  icon: Icon,
  tone = "info",
  title,
  action,
  children,
}: BannerProps): ReactNode {
  return (
    <div className="banner" data-tone={tone}>
      <Icon />
      <div className="banner-body">
        <div className="banner-text">
          {title !== undefined && <strong>{title}</strong>}
          {children}
        </div>
        {action}
      </div>
    </div>
  );
}
