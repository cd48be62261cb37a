import type { FeatureDeps } from "../app/feature";
import type { Handlers } from "../app/handlers";
import { UserError } from "../errors";
import { soundSettingsHandlers } from "../sound-config/commands";
import { SoundSettings } from "../sound-config/sound-settings";

export function doctorCommands(
  deps: FeatureDeps,
): Handlers<`${"doctor" | "sound-settings"}/${string}`> {
  const settings = new SoundSettings({ env: deps.env, soundServer: () => deps.server.state() });
  const refuse = (): never => {
    throw new UserError("This build has no doctor");
  };
  return {
    ...soundSettingsHandlers(settings),
    "doctor/read": refuse,
    "doctor/report/read": refuse,
    "doctor/fix": refuse,
  };
}
