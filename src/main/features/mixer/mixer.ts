import { isEvent } from "../../../native/pulse/roles";
import type { Sink } from "../../../native/pulse/introspect";
import type { Handlers } from "../../../shared/handlers";
import type { AppState, RoomApp } from "../../../shared/state";
import type { LiveConfig } from "../../audio/contract/playback";
import type { StoredRoom } from "../../settings/schema";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";
import { placeOf } from "../routes/places";
import { appsOf, recordingAppsOf, type AppStream } from "./app-streams";
import { Apps } from "./apps";
import { Devices } from "./devices";
import { readIcon } from "./icons";
import { layoutCommands, layoutOf } from "./layout";
import { readMeters } from "./meters";
import { PeakStreams } from "./peak-streams";
import { appsIn } from "./room-apps";
import { Turns } from "./turns";

/** Apps, devices, meters and the layout. It changes nothing that it was not asked to. */
export class DesktopMixer implements Feature {
  readonly handlers: Handlers<`mixer/${string}`>;
  private readonly apps: Apps;
  private readonly devices: Devices;
  private readonly peaks: PeakStreams;
  private streams: AppStream[] = [];

  constructor(private readonly deps: FeatureDeps) {
    const turns = new Turns();
    this.apps = new Apps(deps, turns);
    this.devices = new Devices(deps, turns);
    this.peaks = new PeakStreams(deps.server);
    this.handlers = {
      ...this.apps.handlers,
      ...this.devices.handlers,
      ...layoutCommands(deps),
      "mixer/meters/read": (request) => readMeters(deps, this.peaks, request),
      "mixer/icon/read": ({ icon }) => readIcon(icon, deps.env),
    };
  }

  update(): void {
    this.apps.update();
    this.streams = appsOf(this.deps.server.snapshot);
  }

  appsIn(room: StoredRoom): RoomApp[] {
    return appsIn(this.deps, this.streams, room);
  }

  peaksOf(roomIds: string[]): Record<string, number> {
    return readMeters(this.deps, this.peaks, { rooms: roomIds }).rooms;
  }

  /** What the latest app that plays to a sink says of it. */
  trackOn({ index }: Sink): LiveConfig["track"] {
    const playing = this.streams.filter(({ input }) => input.sink === index && !input.corked);
    const app = playing.findLast(({ input }) => !isEvent(input)) ?? playing.at(-1);
    if (!app) return null;
    return app.title === null
      ? { title: app.name, artist: null }
      : { title: app.title, artist: app.artist ?? app.name };
  }

  state(): Pick<AppState, "mixer"> {
    const { apps, devices } = this;
    const { sink } = this.deps.groupSinks.defaultOutput;
    const mixer = {
      playsHere: sink ? placeOf(this.deps, sink) : null,
      recording: recordingAppsOf(this.deps.server.snapshot),
      apps: apps.states(),
      remembered: apps.remembered(),
      outputs: devices.states("output"),
      inputs: devices.states("input"),
      cards: devices.cards(),
      layout: layoutOf(this.deps),
    };
    return { mixer };
  }

  close(): void {
    this.peaks.close();
  }
}
