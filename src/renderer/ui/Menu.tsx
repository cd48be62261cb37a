import "./menu.css";
import { Ellipsis, type LucideIcon } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import * as Aria from "react-aria-components";
import { IconButton } from "./Button";

/** Its children are drawn only while it is open. */
export function MenuButton(props: { button: ReactElement; children: ReactNode }): ReactNode {
  return (
    <Aria.MenuTrigger>
      {props.button}
      <Aria.Popover className="popover" placement="bottom end" offset={4}>
        <Aria.Menu className="menu">{props.children}</Aria.Menu>
      </Aria.Popover>
    </Aria.MenuTrigger>
  );
}

export function OptionsMenu({ of, children }: { of: string; children: ReactNode }): ReactNode {
  return (
    <MenuButton button={<IconButton icon={Ellipsis} label={`Options for ${of}`} />}>
      {children}
    </MenuButton>
  );
}

interface MenuItemProps extends Pick<Aria.MenuItemProps, "onAction" | "isDisabled"> {
  icon?: LucideIcon;
  isDanger?: boolean;
  shortcut?: string;
  children: string;
}

export function MenuItem(item: MenuItemProps): ReactNode {
  const { icon: Icon, isDanger, shortcut, children, ...props } = item;
  return (
    <Aria.MenuItem
      {...props}
      className={isDanger ? "menu-item danger" : "menu-item"}
      textValue={children}
    >
      {Icon && <Icon />}
      <span className="truncate">{children}</span>
      {shortcut !== undefined && <Aria.Keyboard>{shortcut}</Aria.Keyboard>}
    </Aria.MenuItem>
  );
}

export function MenuSeparator(): ReactNode {
  return <Aria.Separator className="menu-separator" />;
}
