import type { Handlers } from "../../../shared/handlers";
import type { MixerState } from "../../../shared/mixer";
import type { FeatureDeps } from "../deps";
import { Apps } from "./apps";
import { Devices } from "./devices";
import { readIcon } from "./icons";
import { layoutCommands, layoutOf } from "./layout";
import { readMeters } from "./meters";
import { PeakStreams } from "./peak-streams";
import { Turns } from "./turns";

/** Apps, devices, meters and the layout. It changes nothing that it was not asked to. */
export class DesktopMixer {
  readonly handlers: Handlers<`mixer/${string}`>;
  private readonly apps: Apps;
  private readonly devices: Devices;
  private readonly peaks: PeakStreams;

  constructor(private readonly deps: FeatureDeps) {
    // Publishes before the reply, so that a slider that is let go does not jump back.
    const turns = new Turns(() => {
      deps.onChange();
      deps.state();
    });
    this.apps = new Apps(deps, turns);
    this.devices = new Devices(deps.server, turns);
    this.peaks = new PeakStreams(deps.server);
    this.handlers = {
      ...this.apps.handlers,
      ...this.devices.handlers,
      ...layoutCommands(deps),
      "mixer/meters/read": (request) => readMeters(deps, this.peaks, request),
      "mixer/icon/read": ({ icon }) => readIcon(icon, deps.env),
    };
  }

  /** Call after every change, before the state is derived. */
  update(): void {
    this.apps.update();
  }

  state(): MixerState {
    const { apps, devices } = this;
    return {
      apps: apps.states(),
      remembered: apps.remembered(),
      outputs: devices.states("output"),
      inputs: devices.states("input"),
      cards: devices.cards(),
      layout: layoutOf(this.deps),
    };
  }

  close(): void {
    this.peaks.close();
  }
}
