import { randomUUID } from "node:crypto";
import { describeAmplifierTrouble, USUAL_OFF_AFTER_SECONDS } from "../../../shared/amplifiers";
import type { Handlers } from "../../../shared/handlers";
import type { AppState } from "../../../shared/state";
import { ioctl } from "../../../native/ioctl";
import { nowUs } from "../../base/clock";
import { UserError } from "../../base/errors";
import { choose, isSameSwitch, switchOf } from "../../integrations/switches/choice";
import type { SwitchChoice } from "../../integrations/switches/switch";
import type { StoredAmplifier } from "../../settings/amplifiers";
import type { StoredRoom } from "../../settings/schema";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";
import { isRoom } from "../groups/groups";
import { membersNamed } from "../groups/lookup";
import { findNamed, notFound, requireFreeName } from "../rooms/names";
import { isEnabled } from "../rooms/rooms";
import { Amplifier } from "./amplifier";
import { Sounding } from "./sounding";

function choiceOf(stored: StoredAmplifier): SwitchChoice {
  return { text: stored.switch, usbPlace: stored.usbPlace };
}

export class Amplifiers implements Feature {
  readonly handlers: Handlers<`amplifier/${string}`> = {
    "amplifier/add": async (command) => {
      const {
        name,
        offAfterSeconds = USUAL_OFF_AFTER_SECONDS,
        warmUpMs = 0,
        atQuit = "off",
      } = command;
      requireFreeName(name, this.stored);
      const stored: StoredAmplifier = {
        id: randomUUID(),
        name,
        rooms: this.idsOf(command.rooms),
        ...this.chooseSwitch(command.switch, this.stored),
        mode: "auto",
        offAfterSeconds,
        warmUpMs,
        atQuit,
      };
      this.stored.push(stored);
      return this.tried(this.begin(stored, false));
    },
    "amplifier/change": async ({ amplifier: reference, name, rooms, ...command }) => {
      let amplifier = this.find(reference);
      const { stored } = amplifier;
      const others = this.stored.filter((other) => other !== stored);
      if (name !== undefined) requireFreeName(name, others);
      const retired = stored.rooms.filter((id) => !this.isListed(id));
      const roomIds = rooms ? [...this.idsOf(rooms), ...retired] : stored.rooms;
      const chosen =
        command.switch === undefined ? null : this.chooseSwitch(command.switch, others);
      Object.assign(stored, {
        name: name ?? stored.name,
        rooms: roomIds,
        offAfterSeconds: command.offAfterSeconds ?? stored.offAfterSeconds,
        warmUpMs: command.warmUpMs ?? stored.warmUpMs,
        atQuit: command.atQuit ?? stored.atQuit,
      });
      if (chosen && (chosen.switch !== stored.switch || chosen.usbPlace !== stored.usbPlace)) {
        void amplifier.close();
        amplifier = this.begin(Object.assign(stored, chosen), false);
      }
      return this.tried(amplifier);
    },
    "amplifier/mode": ({ amplifier: reference, mode }) => {
      const amplifier = this.find(reference);
      amplifier.stored.mode = mode;
      return this.tried(amplifier);
    },
    "amplifier/test": ({ amplifier }) => this.find(amplifier).test(),
    "amplifier/remove": ({ amplifier: reference }) => {
      const amplifier = this.find(reference);
      this.deps.settings.amplifiers = this.stored.filter((other) => other !== amplifier.stored);
      this.running.delete(amplifier.stored);
      return amplifier.close();
    },
  };
  private readonly running = new Map<StoredAmplifier, Amplifier>();
  private readonly sounding: Sounding;

  constructor(private readonly deps: FeatureDeps) {
    this.sounding = new Sounding(
      (roomIds) => deps.readPeaks(roomIds),
      () => deps.onChange(),
    );
  }

  /** Until when a room stays silent, on the local clock. */
  silentUntilUs(roomId: string): number {
    return Math.max(0, ...this.driving(roomId).map(({ warmAtUs }) => warmAtUs));
  }

  /** Whether a sound in the room would have to wait. One that nobody would hear switches nothing on. */
  holdsBack(roomId: string): boolean {
    const { rooms } = this.deps;
    const room = this.silentUntilUs(roomId) > nowUs() && rooms.all.find(({ id }) => id === roomId);
    return !!room && isEnabled(room) && !room.muted && rooms.outputOf(room) !== undefined;
  }

  isWarmingUp(roomId: string): boolean {
    return this.sounding.has(roomId) && this.holdsBack(roomId);
  }

  /** Null unless the room's amplifier is known to be off, or not yet ready. */
  whyUnpowered({ id, name }: StoredRoom): string | null {
    const off = this.driving(id).find(
      ({ state }) => state.mode === "off" && state.problem === null,
    );
    if (off) return `the amplifier of ${name} is switched off by hand`;
    return this.isWarmingUp(id) ? `${name} waits for its amplifier` : null;
  }

  troubleOf(roomId: string): string | null {
    return (
      this.driving(roomId)
        .map(({ state }) => describeAmplifierTrouble(state))
        .find(Boolean) ?? null
    );
  }

  update(): void {
    for (const stored of this.stored) {
      stored.rooms = stored.rooms.filter((id) =>
        this.deps.rooms.all.some((room) => room.id === id),
      );
      // One that was left on is not switched off under music that is about to come back.
      const amplifier =
        this.running.get(stored) ?? this.begin(stored, stored.atQuit === "off" ? false : null);
      amplifier.follow(stored.rooms.some((id) => this.sounding.has(id)));
    }
  }

  onState(state: AppState): void {
    const { roomIds } = this;
    const sounding = (): string => roomIds.filter((id) => this.sounding.has(id)).join();
    const before = sounding();
    this.sounding.follow(state, roomIds);
    if (sounding() !== before) this.deps.onChange();
  }

  state(): Pick<AppState, "amplifiers"> {
    const amplifiers = Array.from(this.running.values(), ({ state }) => ({
      ...state,
      rooms: state.rooms.filter((id) => this.isListed(id)),
    }));
    return { amplifiers };
  }

  async close(): Promise<void> {
    this.sounding.close();
    await Promise.all(Array.from(this.running.values(), (amplifier) => amplifier.close()));
  }

  private get stored(): StoredAmplifier[] {
    return this.deps.settings.amplifiers;
  }

  private get roomIds(): string[] {
    return this.stored.flatMap(({ rooms }) => rooms);
  }

  private isListed(roomId: string): boolean {
    return this.deps.rooms.listed.some(({ id }) => id === roomId);
  }

  private driving(roomId: string): Amplifier[] {
    return [...this.running.values()].filter(({ stored }) => stored.rooms.includes(roomId));
  }

  private find(reference: string): Amplifier {
    const stored = findNamed(this.stored, reference);
    const amplifier = stored && this.running.get(stored);
    if (!amplifier) throw notFound("amplifier", reference, this.stored);
    return amplifier;
  }

  private idsOf(references: string[]): string[] {
    const ids = references.flatMap((reference) => {
      const rooms = membersNamed(this.deps, reference).filter(isRoom);
      if (rooms.length === 0)
        throw new UserError(`${reference} is no room of this computer, and has none`);
      return rooms.map(({ id }) => id);
    });
    return [...new Set(ids)];
  }

  private chooseSwitch(
    typed: string,
    others: StoredAmplifier[],
  ): Pick<StoredAmplifier, "switch" | "usbPlace"> {
    const choice = choose(typed);
    const holder = others.find((other) => isSameSwitch(choice, choiceOf(other)));
    if (holder) throw new UserError(`The amplifier ${holder.name} has that switch already`);
    return { switch: choice.text, usbPlace: choice.usbPlace };
  }

  private begin(stored: StoredAmplifier, isOn: boolean | null): Amplifier {
    const { deps } = this;
    const names = (): { amplifier: string; rooms: string[] } => ({
      amplifier: stored.name,
      rooms: deps.rooms.listed
        .filter(({ id }) => stored.rooms.includes(id))
        .map(({ name }) => name),
    });
    const context = { names, ioctl, broker: () => deps.broker() };
    const amplifier = new Amplifier(stored, isOn, switchOf(choiceOf(stored), context), () =>
      deps.onChange(),
    );
    this.running.set(stored, amplifier);
    return amplifier;
  }

  private async tried(amplifier: Amplifier): Promise<{ notes: string[] }> {
    // Its rooms may be sounding already, which the state shows first.
    this.sounding.follow(this.deps.state(), this.roomIds);
    this.update();
    this.deps.onChange();
    return { notes: await amplifier.tried() };
  }
}
