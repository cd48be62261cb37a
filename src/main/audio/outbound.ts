import type { Broadcasts } from "./broadcast/broadcasts";
import { Offer } from "./broadcast/offer";
import type { OfferConfig } from "./contract/playback";
import type { StreamOutput } from "./contract/stream";
import type { Speaker } from "./server/speaker";
import type { LiveInput } from "./sources/live-input";
import type { Feed } from "./sources/timeline";

export interface OutboundDeps {
  broadcasts: Broadcasts;
  speakers(): Speaker[];
  /** Hears of an exception that has cost one room, speaker or device its sound, and no other. */
  onError(this: void, error: unknown): void;
}

/** Gives its sound to all that leaves over the network: speakers, and what servers are offered. */
export class Outbound {
  private offers = new Map<string, { config: OfferConfig; offer: Offer }>();

  constructor(
    private readonly deps: OutboundDeps,
    private readonly onChange: () => void,
  ) {}

  /** The offer must have been configured. */
  outputFor(offerId: string): StreamOutput {
    const known = this.offers.get(offerId);
    if (!known) throw new Error(`Playback does not know offer ${offerId}`);
    return known.offer;
  }

  configure(configs: OfferConfig[]): void {
    const offerFor = (id: string): Offer => this.offers.get(id)?.offer ?? new Offer(this.onChange);
    this.offers = new Map(
      configs.map((config) => [config.id, { config, offer: offerFor(config.id) }]),
    );
  }

  arrange(inputs: LiveInput[], announcements: ReadonlyMap<number, Feed>): void {
    const speakers = this.deps.speakers();
    const offers = [...this.offers.values()];
    for (const speaker of speakers) {
      try {
        speaker.arrange({
          inputs: inputs.filter(({ config }) => config.speakerIds.includes(speaker.id)),
          announcement: announcements.get(speaker.announcementId ?? Number.NaN),
        });
      } catch (error) {
        this.deps.onError(error);
      }
    }
    for (const { config, offer } of offers) {
      offer.arrange(
        inputs.find((input) => input.config.id === config.liveId),
        config.gain,
      );
    }
    this.deps.broadcasts.arrange([
      ...speakers.flatMap(({ feeder }) => feeder.stream ?? []),
      ...offers.flatMap(({ offer }) => offer.listener ?? []),
    ]);
  }
}
