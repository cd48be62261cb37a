import type { ComponentType } from "react";
import { RoomsScreen } from "../screens/rooms/RoomsScreen";
import { ServerScreen } from "../screens/server/ServerScreen";
import type { ScreenId } from "../state/view";

/** The window's tabs, in order. */
export const SCREENS: { id: ScreenId; title: string; Screen: ComponentType }[] = [
  { id: "rooms", title: "Rooms", Screen: RoomsScreen },
  { id: "server", title: "Server", Screen: ServerScreen },
];
