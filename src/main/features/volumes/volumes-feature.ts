import type { Handlers } from "../../../shared/handlers";
import type { AudioEvent } from "../../audio/contract/messages";
import type { PlaybackStatus } from "../../audio/contract/playback";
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
}

/** Makes each room's slider and mute govern what is heard there. */
export class VolumesFeature implements Feature {
  readonly handlers: Handlers<`all-rooms/${string}`> = {
    "all-rooms/mute": ({ muted }) => (muted ? this.muteAll.mute() : this.muteAll.unmute()),
    "all-rooms/device-control": ({ accepted }) => answerOffer(this.deps, accepted),
  };
  private readonly muteAll: MuteAll;
  private playback: PlaybackStatus["rooms"] = {};

  constructor(private readonly deps: Deps) {
    this.muteAll = new MuteAll(deps);
  }

  update(): void {
    const { rooms, gains, deviceVolumes } = this.deps;
    switchAccepted(this.deps);
    deviceVolumes.update();
    for (const [kind, sound] of [
      ["server", "server"],
      ["group", "computer"],
    ] as const) {
      const playing = rooms.all.filter(({ id }) => this.playback[id]?.owner?.kind === kind);
      if (playing.every(({ firstVolume }) => firstVolume === undefined)) continue;
      gains.lowerFirst(playing, sound);
      deviceVolumes.update();
    }
    this.muteAll.update();
  }

  onAudioEvent(event: AudioEvent): void {
    if (event.type === "playback-status") this.playback = event.status.rooms;
    if (event.type === "worker-lost") this.playback = {};
  }

  close(): void {
    this.deps.deviceVolumes.close();
  }
}
