import type { Handlers } from "../../../shared/handlers";
import type { AudioEvent } from "../../audio/contract/messages";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";
import { ClickTrack } from "./click-track";
import { roomCommands, type RoomCommand } from "./commands";

/** What is set for one room: its name, its delay, its output and how its volume is applied. */
export class RoomSettings implements Feature {
  readonly handlers: Handlers<RoomCommand>;
  readonly clickTrack: ClickTrack;

  constructor(private readonly deps: FeatureDeps) {
    this.clickTrack = new ClickTrack(() => deps.onChange());
    this.handlers = roomCommands(deps, this.clickTrack);
  }

  update(): void {
    const { rooms, backend, bridges } = this.deps;
    for (const room of rooms.all) if (bridges.get(room.id)?.streamFormat) delete room.passing;
    if (backend.state().connected) rooms.forgetLeftovers();
  }

  onAudioEvent(event: AudioEvent): void {
    if (event.type !== "server-request" || !("delayMs" in event.request)) return;
    const room = this.deps.rooms.lookUp(event.roomId);
    if (room) room.delayMs = event.request.delayMs;
  }
}
