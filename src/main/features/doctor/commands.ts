import type { Handlers } from "../../../shared/handlers";
import type { AppState } from "../../../shared/state";
import { UserError } from "../../base/errors";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";
import { soundSettingsHandlers } from "../sound-config/commands";
import { SoundSettings } from "../sound-config/sound-settings";
import { Doctor } from "./doctor";
import { RoomFixes } from "./room-fixes";

export type DoctorHandlers = Handlers<`${"doctor" | "sound-settings"}/${string}`>;

export function handlersOf(doctor: Doctor, soundSettings: SoundSettings): DoctorHandlers {
  return {
    ...soundSettingsHandlers(soundSettings),
    "doctor/read": ({ room }) => doctor.read(room),
    "doctor/report/read": ({ room }) => doctor.report(room),
    "doctor/fix": ({ finding, room }) => doctor.fix(finding, room),
  };
}

export class DoctorFeature implements Feature {
  readonly handlers: DoctorHandlers;

  constructor(deps: FeatureDeps) {
    const { env, server } = deps;
    const soundSettings = new SoundSettings({ env, soundServer: () => server.state() });
    const state = async (): Promise<AppState> => {
      await deps.published();
      return deps.state();
    };
    const doctor = new Doctor({ ...deps, state, soundSettings, roomFixes: new RoomFixes(deps) });
    this.handlers = {
      ...handlersOf(doctor, soundSettings),
      "sound-settings/restart": () => {
        if (deps.state().demo) throw new UserError("The demo's sound server cannot be restarted");
        return soundSettings.restartServer();
      },
    };
  }
}
