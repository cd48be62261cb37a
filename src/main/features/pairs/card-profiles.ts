// Switches a card's profile, and switches it again when the card comes back without it.

import type { Card } from "../../../native/pulse/introspect";
import type { CardState } from "../../../shared/pairs";
import { messageOf, UserError } from "../../base/errors";
import type { SoundServer } from "../../outputs/sound-server";
import type { StoredCard } from "../../settings/cards";
import type { Cards } from "./cards";
import { deviceOf, findDevice, needsProfile } from "./profiles";

export class CardProfiles {
  /** By card id. */
  readonly problems = new Map<string, string>();
  /** Each device is looked at once, on arrival: a later change of profile is the user's. */
  private readonly seen = new Set<string>();

  constructor(
    private readonly server: SoundServer,
    private readonly cards: Cards,
  ) {}

  get hasArrivals(): boolean {
    return this.arrivals().length > 0;
  }

  async choose(card: CardState, name: string): Promise<void> {
    if (!card.present) throw new UserError(`${card.name} is unplugged`);
    const device = this.cards.deviceOf(card.id);
    if (!device) throw new UserError(`${card.name} has no profiles`);
    const usable = device.profiles.filter(({ available, sinkCount }) => available && sinkCount > 0);
    if (!usable.some((profile) => profile.name === name)) {
      const list = usable.map((profile) => profile.name).join(", ");
      throw new UserError(`${card.name} cannot play in the profile "${name}". It can in ${list}`);
    }
    await this.switchTo(device, name);
    this.store(this.cards.remember(card.id, card.sink, card.channels), device, name);
  }

  activeOf(cardId: string): StoredCard["profile"] {
    const device = this.cards.deviceOf(cardId);
    return device?.activeProfile ? { name: device.activeProfile, device: deviceOf(device) } : null;
  }

  /** Remembers the profile that a card's pairs were made in. */
  rememberActive(card: StoredCard): void {
    const device = this.cards.deviceOf(card.id);
    if (device?.activeProfile) this.store(card, device, device.activeProfile);
  }

  /** Notes where a card is now, so that a twin in its former port is not taken for it. */
  rememberPlace(card: StoredCard): void {
    const device = this.cards.deviceOf(card.id);
    if (device && card.profile) card.profile.device = deviceOf(device);
  }

  /** Never rejects. */
  async restore(): Promise<void> {
    for (const { id, device, name } of this.arrivals()) {
      this.seen.add(this.keyOf(device));
      this.problems.delete(id);
      if (!needsProfile(device, name)) continue;
      await this.switchTo(device, name).catch((error) => this.problems.set(id, messageOf(error)));
    }
  }

  private arrivals(): { id: string; device: Card; name: string }[] {
    return this.cards.stored.flatMap(({ id, profile }) => {
      const device = profile && findDevice(this.server.snapshot?.cards ?? [], profile);
      // PipeWire shows a card before its profiles.
      if (!device?.activeProfile || this.seen.has(this.keyOf(device))) return [];
      return [{ id, device, name: profile?.name ?? "" }];
    });
  }

  private keyOf(device: Card): string {
    return `${this.server.session} ${device.index}`;
  }

  /** A device has one profile, however many of its outputs are stored. */
  private store(card: StoredCard, device: Card, name: string): void {
    const devices = this.server.snapshot?.cards ?? [];
    for (const other of this.cards.stored) {
      const same = other.profile && findDevice(devices, other.profile)?.index === device.index;
      if (same) other.profile = null;
    }
    card.profile = { name, device: deviceOf(device) };
    this.seen.add(this.keyOf(device));
    this.problems.delete(card.id);
  }

  private async switchTo(device: Card, name: string): Promise<void> {
    const { server } = this;
    if (device.activeProfile === name) return;
    // The old outputs may linger, and one that both profiles have stays for good.
    const isCurrent = (mapping: string | undefined): boolean =>
      !mapping || !name.includes("output:") || name.split("+").includes(`output:${mapping}`);
    try {
      await server.operations.setCardProfile(device.name, name);
      await server.until(
        ({ cards, sinks }) =>
          cards.some(
            ({ index, activeProfile }) => index === device.index && activeProfile === name,
          ) &&
          sinks.some(
            ({ card, properties }) =>
              card === device.index && isCurrent(properties["device.profile.name"]),
          ),
      );
    } catch (error) {
      const label = device.properties["device.description"] ?? device.name;
      throw new UserError(`${label} did not switch to the profile ${name} (${messageOf(error)})`);
    }
  }
}
