import { AppWindow } from "lucide-react";
import type { ReactNode } from "react";
import { useAppIcon } from "../../state/pictures";

export function AppIcon({ icon }: { icon: string | null }): ReactNode {
  const url = useAppIcon(icon);
  return (
    <span className="tile">
      {url === null ? <AppWindow /> : <img src={url} alt="" draggable={false} />}
    </span>
  );
}
