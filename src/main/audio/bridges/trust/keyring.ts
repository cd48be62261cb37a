import type { Credentials, Pairing } from "../../../sendspin/contract";
import { pskIdOf, SENTINEL, type Psk, type PskCategory } from "../../../sendspin/crypto/psk";
import { keyPairOf, type KeyPair } from "../../../sendspin/crypto/x25519";
import { ProtocolError } from "../../../sendspin/wire/protocol-error";

/** More than the connections that a room holds open, so that one record can always be evicted. */
export const MAX_PAIRINGS = 16;

/** A room's credentials while its bridge runs. */
export class Keyring {
  readonly identity: KeyPair;

  constructor(
    private credentials: Credentials,
    private readonly deps: {
      onChange(credentials: Credentials): void;
      isConnected(serverId: string): boolean;
    },
  ) {
    this.identity = keyPairOf(Buffer.from(credentials.privateKey, "base64url"));
  }

  get lastPlaybackServerId(): string | null {
    return this.credentials.lastPlaybackServerId;
  }

  /** Null if the room holds no such key in that category. */
  find(category: PskCategory, pskId: string, serverId: string): Psk | null {
    const candidates = {
      lt: this.credentials.pairings,
      pr: [{ serverId, psk: this.credentials.pairingPsk }],
      sn: [{ serverId, psk: SENTINEL.key.toString("base64url") }],
    }[category];
    const match = candidates.find(({ psk }) => pskIdOf(Buffer.from(psk, "base64url")) === pskId);
    if (!match) return null;
    if (match.serverId !== serverId) throw new ProtocolError("used another server's pairing");
    return { category, key: Buffer.from(match.psk, "base64url") };
  }

  /** Replaces the server's record. At capacity, evicts the least recently used idle one. */
  pair(pairing: Pairing): void {
    const others = this.pairingsWithout(pairing.serverId);
    const evicted =
      others.length >= MAX_PAIRINGS && others.find((old) => !this.deps.isConnected(old.serverId));
    this.change({ pairings: [...others.filter((old) => old !== evicted), pairing] });
  }

  unpair(serverId: string): void {
    const pairings = this.pairingsWithout(serverId);
    if (pairings.length < this.credentials.pairings.length) this.change({ pairings });
  }

  noteUse(serverId: string): void {
    const { pairings } = this.credentials;
    const used = pairings.find((pairing) => pairing.serverId === serverId);
    if (used && used !== pairings.at(-1)) {
      this.change({ pairings: [...this.pairingsWithout(serverId), used] });
    }
  }

  notePlayback(serverId: string): void {
    if (serverId !== this.lastPlaybackServerId) this.change({ lastPlaybackServerId: serverId });
  }

  private pairingsWithout(serverId: string): Pairing[] {
    return this.credentials.pairings.filter((pairing) => pairing.serverId !== serverId);
  }

  private change(fields: Partial<Credentials>): void {
    this.credentials = { ...this.credentials, ...fields };
    this.deps.onChange(this.credentials);
  }
}
