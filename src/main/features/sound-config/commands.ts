import type { Handlers } from "../../../shared/handlers";
import type { SoundSettings } from "./sound-settings";

export function soundSettingsHandlers(
  settings: SoundSettings,
): Handlers<`sound-settings/${string}`> {
  return {
    "sound-settings/read": () => settings.read(),
    "sound-settings/preview": ({ change }) => settings.preview(change),
    "sound-settings/apply": ({ change }) => settings.apply(change),
    "sound-settings/reset": () => settings.reset(),
    "sound-settings/restart": () => settings.restartServer(),
  };
}
