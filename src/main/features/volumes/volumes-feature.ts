import type { Handlers } from "../../../shared/handlers";
import { playsIn, type PlaybackStatus } from "../../audio/contract/playback";
import type { SoundServer } from "../../outputs/sound-server";
import type { Settings } from "../../settings/schema";
import type { Feature } from "../feature";
import type { Groups } from "../groups/groups";
import type { Rooms } from "../rooms/rooms";
import { answerOffer, switchAccepted } from "./controls";
import type { DeviceVolumes } from "./device-volumes";
import type { Gains } from "./gains";
import { MuteAll } from "./mute-all";

interface Deps {
  settings: Settings;
  server: SoundServer;
  rooms: Rooms;
  groups: Groups;
  deviceVolumes: DeviceVolumes;
  gains: Gains;
  playback(): PlaybackStatus;
}

/** Makes each room's slider and mute govern what is heard there. */
export class VolumesFeature implements Feature {
  readonly handlers: Handlers<`all-rooms/${string}`> = {
    "all-rooms/mute": ({ muted }) => (muted ? this.muteAll.mute() : this.muteAll.unmute()),
    "all-rooms/device-control": ({ accepted }) => answerOffer(this.deps, accepted),
  };
  private readonly muteAll: MuteAll;

  constructor(private readonly deps: Deps) {
    this.muteAll = new MuteAll(deps);
  }

  update(): void {
    const { rooms, gains, deviceVolumes } = this.deps;
    switchAccepted(this.deps);
    deviceVolumes.update();
    for (const [kind, sound] of [
      ["server", "server"],
      ["input", "server"],
      ["group", "computer"],
    ] as const) {
      const playing = rooms.all.filter(({ id }) => playsIn(this.deps.playback(), id, kind));
      if (playing.every(({ firstVolume }) => firstVolume === undefined)) continue;
      gains.lowerFirst(playing, sound);
      deviceVolumes.update();
    }
    this.muteAll.update();
  }

  close(): void {
    this.deps.deviceVolumes.close();
  }
}
