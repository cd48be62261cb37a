// While a local group has a room, the room steps out of the server's group, and back afterwards.
//
// `client/leave` moves a room out of a shared group, and `switch` takes it back while that group
// exists. The last member is not moved: its group stops, and only `play` starts it again. A server
// does not say who is in a group, so a room leaves only if it can get back either way.

import type { BridgeStatus } from "../../sendspin/contract";
import type { Send } from "../../sendspin/wire/messages";

/** A group that the room is put in later than this after `switch` was somebody's choice. */
const SWITCH_TAKES_US = 2_000_000;

/** The room as its server sees it now. */
export interface Seat {
  serverId: string;
  group: NonNullable<BridgeStatus["group"]>;
  commands: string[];
  send: Send;
}

/** Another room of this computer, in relation to a group. */
export type Tie = "member" | "away" | "none";

type Absence = { serverId: string; homeId: string } & (
  { step: "leaving" } | { step: "away"; parkedId: string } | { step: "returning"; untilUs: number }
);

/** Outlives connections, because a server remembers a room's group across them. */
export class Yielding {
  private yielded = false;
  private absence: Absence | null = null;

  tieTo(serverId: string, groupId: string, seat: Seat | null): Tie {
    const { absence } = this;
    if (absence && absence.step !== "returning") {
      return absence.serverId === serverId && absence.homeId === groupId ? "away" : "none";
    }
    return seat?.serverId === serverId && seat.group.id === groupId ? "member" : "none";
  }

  /** `ties` are those of the other rooms to this room's group. */
  yield(seat: Seat | null, ties: Tie[]): void {
    if (this.yielded) return;
    this.yielded = true;
    if (this.absence?.step === "leaving") return;
    if (!seat?.group.playing || !seat.commands.includes("switch")) return;
    // The last of our rooms keeps the group playing for those that left. Were it to stop the
    // group, their `play` would start a stream here too, and take the room from its local group.
    const canReturn =
      ties.includes("member") || (seat.commands.includes("play") && !ties.includes("away"));
    if (!canReturn) return;
    this.absence = { serverId: seat.serverId, homeId: seat.group.id, step: "leaving" };
    seat.send("client/leave", {});
  }

  reclaim(seat: Seat | null, localUs: number): void {
    this.yielded = false;
    if (seat) this.follow(seat, localUs);
  }

  /** The server has given the room something new to play, so there is nothing to go back to. */
  onNewStream(): void {
    if (this.absence?.step !== "returning") this.absence = null;
  }

  /** Call whenever the seat may have changed. */
  follow(seat: Seat, localUs: number): void {
    const { absence } = this;
    if (!absence) return;
    const { group } = seat;
    const isHome = group.id === absence.homeId;

    if (seat.serverId !== absence.serverId) {
      this.absence = null;
    } else if (absence.step === "leaving") {
      if (isHome && group.playing) return;
      this.absence = { ...absence, step: "away", parkedId: group.id };
      this.follow(seat, localUs);
    } else if (absence.step === "away") {
      if (group.id !== absence.parkedId || group.playing) this.absence = null;
      else if (!this.yielded) this.goBack(absence, seat, localUs);
    } else if (isHome || localUs > absence.untilUs) {
      this.absence = null;
    } else if (group.playing) {
      // The old group was gone, so `switch` picked another, whose music nobody asked for here.
      this.absence = null;
      seat.send("client/leave", {});
    }
  }

  private goBack({ serverId, homeId }: Absence, seat: Seat, localUs: number): void {
    // After a reconnection the server names the group before it lists its commands.
    if (seat.commands.length === 0) return;
    const command = seat.group.id === homeId ? "play" : "switch";
    this.absence = null;
    if (!seat.commands.includes(command)) return;
    if (command === "switch") {
      this.absence = { serverId, homeId, step: "returning", untilUs: localUs + SWITCH_TAKES_US };
    }
    seat.send("client/command", { controller: { command } });
  }
}
