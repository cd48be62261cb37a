import { hostname, networkInterfaces } from "node:os";
import { codeOf, messageOf } from "../../base/errors";
import { Moves, type Interface } from "./address-changes";
import { serviceFor } from "./mdns-records";
import { MdnsResponder } from "./mdns-responder";

/** Node has no event for interfaces that come and go. */
const POLL_MS = 2000;

/** The first IPv4 address of each interface, under a key that changes when the interface does. */
function findInterfaces(): Map<string, Interface> {
  const found = new Map<string, Interface>();
  for (const [name, addresses] of Object.entries(networkInterfaces())) {
    const first = addresses?.find(({ family, internal }) => family === "IPv4" && !internal);
    if (first) found.set(`${name} ${first.mac} ${first.address}`, { ...first, name });
  }
  return found;
}

function explain(error: unknown): string {
  const why =
    codeOf(error) === "EADDRINUSE" ? "another program holds the mDNS port" : messageOf(error);
  return `Rooms cannot be advertised: ${why}`;
}

/** Makes rooms known by mDNS, on every network interface. */
export class Advertiser {
  private readonly responders = new Map<string, MdnsResponder>();
  private readonly moves = new Moves();
  private invitation = 0;
  private port = 0;
  private rooms: { id: string; name: string }[] = [];
  /** Tells this computer from others, even of the same name, and is the same after a crash. */
  private machine: string | null = null;
  private timer: NodeJS.Timeout | undefined;
  private problem: string | null = null;
  private closing: Promise<unknown> = Promise.resolve();

  constructor(private readonly deps: { onProblem(problem: string | null): void }) {}

  /**
   * Replaces what was advertised before. No rooms withdraws everything. A new
   * `invitation` makes servers that are waiting to retry dial now.
   */
  advertise(port: number, rooms: { id: string; name: string }[], invitation = 0): void {
    this.invitation = invitation;
    this.port = port;
    this.rooms = rooms;
    if (rooms.length > 0 && !this.timer) {
      this.timer = setInterval(() => this.followInterfaces(), POLL_MS);
      return this.followInterfaces();
    }
    this.publish();
    if (rooms.length > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
    for (const key of this.responders.keys()) this.drop(key);
    this.setProblem(null);
  }

  async close(): Promise<void> {
    this.advertise(this.port, []);
    await this.closing;
  }

  private followInterfaces(): void {
    let interfaces: Map<string, Interface>;
    try {
      interfaces = findInterfaces();
    } catch (error) {
      return this.setProblem(explain(error));
    }
    for (const key of this.responders.keys()) if (!interfaces.has(key)) this.drop(key);
    const moved = this.moves.follow([...interfaces.values()]);
    if (interfaces.size === 0) {
      return this.setProblem("Rooms cannot be advertised: this computer is on no IPv4 network");
    }

    const added = [...interfaces].filter(([key]) => !this.responders.has(key));
    if (added.length === 0 && !moved) return;
    this.machine ??= [hostname(), ...added.map(([, { mac }]) => mac).sort()].join(" ");
    for (const [key, { address }] of added) this.open(key, address);
    this.publish();
  }

  private open(key: string, address: string): void {
    const responder = new MdnsResponder(address, {
      onReady: () => this.setProblem(null),
      onError: (error) => {
        if (this.responders.get(key) !== responder) return;
        // The next poll tries again.
        this.drop(key);
        this.setProblem(explain(error));
      },
    });
    this.responders.set(key, responder);
  }

  private publish(): void {
    const { machine } = this;
    if (machine === null) return;
    const revision = { moves: this.moves.count, invitation: this.invitation };
    const services = this.rooms.map((room) => serviceFor(machine, this.port, room, revision));
    for (const responder of this.responders.values())
      responder.setServices(services, this.moves.former);
  }

  private drop(key: string): void {
    const closed = this.responders.get(key)?.close();
    this.responders.delete(key);
    this.closing = this.closing.then(() => closed);
  }

  private setProblem(problem: string | null): void {
    if (problem === this.problem) return;
    this.problem = problem;
    this.deps.onProblem(problem);
  }
}
