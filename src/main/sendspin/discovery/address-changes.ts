export interface Interface {
  name: string;
  address: string;
  netmask: string;
  mac: string;
}

function subnetOf({ address, netmask }: Interface): string {
  const mask = netmask.split(".").map(Number);
  return address
    .split(".")
    .map((part, index) => Number(part) & (mask[index] ?? 0))
    .join(".");
}

/**
 * Notices when an address is replaced: by a new lease, or by Wi-Fi taking over from a cable. An
 * interface that only comes or goes, as a VPN does, is no move, and must not interrupt the music.
 */
export class Moves {
  count = 0;
  /** The addresses that the latest move left behind. */
  former: string[] = [];
  private present: Interface[] = [];
  private lost: Interface[] = [];

  /** Returns whether this is a move. */
  follow(interfaces: Interface[]): boolean {
    const isGone = (old: string): boolean => !interfaces.some(({ address }) => address === old);
    const gone = [...this.lost, ...this.present].filter(({ address }) => isGone(address));
    const replaced = gone.filter((old) =>
      interfaces.some((now) => now.name === old.name || subnetOf(now) === subnetOf(old)),
    );
    this.present = interfaces;
    // Container bridges come and go under new names for ever.
    this.lost = gone.filter((old) => !replaced.includes(old)).slice(-16);
    this.former = this.former.filter(isGone);
    if (replaced.length === 0) return false;
    this.former = replaced.map(({ address }) => address);
    this.count++;
    return true;
  }
}
