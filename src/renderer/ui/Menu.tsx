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
  children: string;
}

export function MenuItem({ icon: Icon, isDanger, children, ...props }: MenuItemProps): ReactNode {
  return (
    <Aria.MenuItem
      {...props}
      className={isDanger ? "menu-item danger" : "menu-item"}
      textValue={children}
    >
      {Icon && <Icon />}
      <span className="truncate">{children}</span>
    </Aria.MenuItem>
  );
}

export function MenuSeparator(): ReactNode {
  return <Aria.Separator className="menu-separator" />;
}
