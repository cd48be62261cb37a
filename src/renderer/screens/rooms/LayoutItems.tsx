import { ArrowDown, ArrowUp, Eye, EyeOff, Pin, PinOff } from "lucide-react";
import type { ReactNode } from "react";
import { attempt, send } from "../../state/commands";
import { useIdsOn, useShelf, type ListKind } from "../../state/layout";
import { showToast } from "../../state/toasts";
import { MenuItem } from "../../ui/Menu";
import { stepOf } from "./order";

/** The menu items that rooms and groups share. */
export function LayoutItems(props: { kind: ListKind; id: string; name: string }): ReactNode {
  const { kind, id: target, name } = props;
  const shelf = useShelf(target);
  const neighbours = useIdsOn(kind, shelf);
  const pinned = shelf === "pinned";
  const show = (): void => send({ type: "mixer/layout/hide", target, hidden: false });
  const pin = (): void => send({ type: "mixer/layout/pin", target, pinned: true });
  const hide = async (): Promise<void> => {
    if (await attempt({ type: "mixer/layout/hide", target, hidden: true }))
      showToast({ text: `${name} is hidden, and still plays`, undo: pinned ? pin : show });
  };
  return (
    <>
      <MenuItem
        icon={pinned ? PinOff : Pin}
        onAction={() => send({ type: "mixer/layout/pin", target, pinned: !pinned })}
      >
        {pinned ? "Unpin" : "Pin"}
      </MenuItem>
      <MenuItem
        icon={ArrowUp}
        shortcut="Alt+↑"
        isDisabled={neighbours[0] === target}
        onAction={() => stepOf(kind, target, -1)?.()}
      >
        Move up
      </MenuItem>
      <MenuItem
        icon={ArrowDown}
        shortcut="Alt+↓"
        isDisabled={neighbours.at(-1) === target}
        onAction={() => stepOf(kind, target, 1)?.()}
      >
        Move down
      </MenuItem>
      <MenuItem
        icon={shelf === "hidden" ? Eye : EyeOff}
        onAction={shelf === "hidden" ? show : () => void hide()}
      >
        {shelf === "hidden" ? "Show" : "Hide"}
      </MenuItem>
    </>
  );
}

export function PinMark({ id }: { id: string }): ReactNode {
  return useShelf(id) === "pinned" && <Pin aria-label="Pinned" />;
}
