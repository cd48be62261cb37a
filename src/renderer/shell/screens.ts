import type { ComponentType } from "react";
import { AppsScreen } from "../screens/apps/AppsScreen";
import { DevicesScreen } from "../screens/devices/DevicesScreen";
import { RoomsScreen } from "../screens/rooms/RoomsScreen";
import { ServerScreen } from "../screens/server/ServerScreen";
import { SettingsScreen } from "../screens/settings/SettingsScreen";
import { useHasMixer } from "../state/selectors";
import type { ScreenId } from "../state/view";

/** The window's tabs, in order. */
const SCREENS: { id: ScreenId; title: string; Screen: ComponentType }[] = [
  { id: "rooms", title: "Rooms", Screen: RoomsScreen },
  { id: "apps", title: "Apps", Screen: AppsScreen },
  { id: "devices", title: "Devices", Screen: DevicesScreen },
  { id: "server", title: "Server", Screen: ServerScreen },
  { id: "settings", title: "Settings", Screen: SettingsScreen },
];

export function useScreens(): typeof SCREENS {
  return useHasMixer() ? SCREENS : SCREENS.filter(({ id }) => id !== "apps");
}
