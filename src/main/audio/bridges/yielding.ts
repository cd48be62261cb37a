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
export interface Membership {
  serverId: string;
  group: NonNullable<BridgeStatus["group"]>;
  commands: string[];
  send: Send;
}

/** Another room of this computer, in relation to a group. */
export type GroupRelation = "member" | "away" | "none";

type Absence = { serverId: string; homeId: string } & (
  { step: "leaving" } | { step: "away"; parkedId: string } | { step: "returning"; untilUs: number }
);

/** Outlives connections, because a server remembers a room's group across them. */
export class Yielding {
  private yielded = false;
  private absence: Absence | null = null;

  relationTo(serverId: string, groupId: string, membership: Membership | null): GroupRelation {
    const { absence } = this;
    if (absence && absence.step !== "returning") {
      return absence.serverId === serverId && absence.homeId === groupId ? "away" : "none";
    }
    return membership?.serverId === serverId && membership.group.id === groupId ? "member" : "none";
  }

  /** `relations` are those of the other rooms to this room's group. */
  yield(membership: Membership | null, relations: GroupRelation[]): void {
    if (this.yielded) return;
    this.yielded = true;
    if (this.absence?.step === "leaving") return;
    if (!membership?.group.playing || !membership.commands.includes("switch")) return;
    // The last of our rooms keeps the group playing for those that left. Were it to stop the
    // group, their `play` would start a stream here too, and take the room from its local group.
    const canReturn =
      relations.includes("member") ||
      (membership.commands.includes("play") && !relations.includes("away"));
    if (!canReturn) return;
    this.absence = { serverId: membership.serverId, homeId: membership.group.id, step: "leaving" };
    membership.send("client/leave", {});
  }

  reclaim(membership: Membership | null, localUs: number): void {
    this.yielded = false;
    if (membership) this.follow(membership, localUs);
  }

  /** The server has given the room something new to play, so there is nothing to go back to. */
  onNewStream(): void {
    if (this.absence?.step !== "returning") this.absence = null;
  }

  /** Call whenever the membership may have changed. */
  follow(membership: Membership, localUs: number): void {
    const { absence } = this;
    if (!absence) return;
    const { group } = membership;
    const isHome = group.id === absence.homeId;

    if (membership.serverId !== absence.serverId) {
      this.absence = null;
    } else if (absence.step === "leaving") {
      if (isHome && group.playing) return;
      this.absence = { ...absence, step: "away", parkedId: group.id };
      this.follow(membership, localUs);
    } else if (absence.step === "away") {
      if (group.id !== absence.parkedId || group.playing) this.absence = null;
      else if (!this.yielded) this.goBack(absence, membership, localUs);
    } else if (isHome || localUs > absence.untilUs) {
      this.absence = null;
    } else if (group.playing) {
      // The old group was gone, so `switch` picked another, whose music nobody asked for here.
      this.absence = null;
      membership.send("client/leave", {});
    }
  }

  private goBack({ serverId, homeId }: Absence, membership: Membership, localUs: number): void {
    // After a reconnection the server names the group before it lists its commands.
    if (membership.commands.length === 0) return;
    const command = membership.group.id === homeId ? "play" : "switch";
    this.absence = null;
    if (!membership.commands.includes(command)) return;
    if (command === "switch") {
      this.absence = { serverId, homeId, step: "returning", untilUs: localUs + SWITCH_TAKES_US };
    }
    membership.send("client/command", { controller: { command } });
  }
}
