import type { NetworkState } from "../../shared/state";
import { isNothing } from "../../shared/words";
import type { FoundService } from "../sendspin/discovery/browser";
import { Discovery, type Advertised } from "../sendspin/discovery/discovery";
import { parseServerAddress } from "../sendspin/wire/address";
import type { AudioWorker } from "./audio-thread/supervisor";

/** How rooms and servers find each other: the rooms wait and are advertised, or they dial. */
export class Network {
  private serverUrl: string | null = null;
  private port: number | null = null;
  private advertised: Omit<Advertised, "port"> = { rooms: [], invitation: 0, server: null };
  private readonly discovery: Discovery;

  constructor(
    private readonly audio: AudioWorker,
    private readonly options: { port: number; mdns: boolean },
    onChange: () => void,
  ) {
    this.discovery = new Discovery(onChange);
  }

  /** The Sendspin players of other devices. */
  get found(): FoundService[] {
    return this.discovery.found;
  }

  /** Takes an address as typed, or null to wait. Returns the URL. A refusal changes nothing. */
  async useServer(address: string | null): Promise<string | null> {
    const url = address === null || isNothing(address) ? null : parseServerAddress(address);
    // A player may wait to be dialled or dial, never both.
    if (url !== null) this.withdraw();
    this.port = await this.audio.setReach(
      url === null ? { mode: "listen", port: this.options.port } : { mode: "dial", url },
    );
    return (this.serverUrl = url);
  }

  advertise(advertised: Omit<Advertised, "port">): void {
    const { port } = this;
    this.advertised = advertised;
    if (!this.options.mdns) return;
    this.discovery.advertise({
      ...advertised,
      port: port ?? 0,
      rooms: port === null ? [] : advertised.rooms,
    });
  }

  state(dialProblem: string | null): NetworkState {
    const { serverUrl, port } = this;
    const problem = serverUrl === null ? this.discovery.problem : dialProblem;
    return { serverUrl, port, mdns: this.options.mdns, problem };
  }

  private withdraw(): void {
    this.port = null;
    this.advertise(this.advertised);
  }

  close(): Promise<void> {
    return this.discovery.close();
  }
}
