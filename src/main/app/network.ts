import { isDeepStrictEqual } from "node:util";
import type { NetworkState } from "../../shared/state";
import { isNothing } from "../../shared/words";
import { Advertiser } from "../sendspin/discovery/advertiser";
import { parseServerAddress } from "../sendspin/wire/server-address";
import type { AudioWorker } from "./audio-thread/supervisor";

/** How rooms and servers find each other: the rooms wait and are advertised, or they dial. */
export class Network {
  private serverUrl: string | null = null;
  private port: number | null = null;
  private advertised: unknown;
  private mdnsProblem: string | null = null;
  private readonly advertiser: Advertiser;

  constructor(
    private readonly audio: AudioWorker,
    private readonly options: { port: number; mdns: boolean },
    onChange: () => void,
  ) {
    this.advertiser = new Advertiser({
      onProblem: (problem) => {
        this.mdnsProblem = problem;
        onChange();
      },
    });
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

  /** A higher `invitations` makes a server that was turned away dial again at once. */
  advertise(players: { id: string; name: string }[], invitations = 0): void {
    const { port } = this;
    const rooms = port !== null && this.options.mdns ? players : [];
    const advertised = { port, invitations, rooms: rooms.map(({ id, name }) => ({ id, name })) };
    if (isDeepStrictEqual(advertised, this.advertised)) return;
    this.advertised = advertised;
    this.advertiser.advertise(port ?? 0, advertised.rooms, invitations);
  }

  state(dialProblem: string | null): NetworkState {
    const { serverUrl, port } = this;
    const problem = serverUrl === null ? this.mdnsProblem : dialProblem;
    return { serverUrl, port, mdns: this.options.mdns, problem };
  }

  private withdraw(): void {
    this.port = null;
    this.advertise([]);
  }

  close(): Promise<void> {
    return this.advertiser.close();
  }
}
