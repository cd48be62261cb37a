import { hostname, networkInterfaces } from "node:os";
import { isDeepStrictEqual } from "node:util";
import { codeOf, messageOf } from "../../base/errors";
import type { AdvertisedRoom } from "../contract";
import { Moves, type Interface } from "./address-changes";
import { Browser, type FoundService, type Question } from "./browser";
import { CLIENT_TYPE, hostOf, serverServiceFor, serviceFor } from "./mdns-records";
import { MdnsResponder } from "./mdns-responder";

/** Node has no event for interfaces that come and go. */
const POLL_MS = 2000;
/** Speakers are asked for at each of the first polls, and then once a minute. */
const ASKING_POLLS = { first: 3, every: 30 };
/** So many fit one packet. */
const MAX_QUESTIONS = 12;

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

export interface Advertised {
  port: number;
  rooms: AdvertisedRoom[];
  /** A new one makes servers that are waiting to retry dial now. */
  invitation: number;
  /** Where speakers may dial this computer. */
  server: { port: number; name: string } | null;
}

const NOTHING: Advertised = { port: 0, rooms: [], invitation: 0, server: null };

/** Makes rooms known by mDNS and finds speakers, on every network interface. */
export class Discovery {
  /** Without this computer's own rooms. */
  found: FoundService[] = [];
  private readonly responders = new Map<string, MdnsResponder>();
  private readonly browser = new Browser();
  private readonly moves = new Moves();
  private advertised = NOTHING;
  /** Tells this computer from others, even of the same name, and is the same after a crash. */
  private machine: string | null = null;
  private timer: NodeJS.Timeout | undefined;
  private polls = 0;
  private lastProblem: string | null = null;
  private closing: Promise<unknown> = Promise.resolve();

  constructor(private readonly onChange: () => void) {}

  /** A computer with no room to advertise, and no network, has no problem. */
  get problem(): string | null {
    return this.advertised.rooms.length > 0 ? this.lastProblem : null;
  }

  /** Replaces what was advertised before. The first call begins it all. */
  advertise(advertised: Advertised): void {
    const isNew = !isDeepStrictEqual(advertised, this.advertised);
    this.advertised = advertised;
    if (this.timer) return isNew ? this.publish() : undefined;
    this.timer = setInterval(() => this.poll(), POLL_MS);
    this.poll();
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    this.advertised = NOTHING;
    this.publish();
    for (const key of this.responders.keys()) this.drop(key);
    await this.closing;
  }

  private poll(): void {
    this.followInterfaces();
    const isDue = this.polls < ASKING_POLLS.first || this.polls % ASKING_POLLS.every === 0;
    this.polls++;
    const ptr: Question[] = isDue ? [{ name: CLIENT_TYPE, type: "PTR" }] : [];
    const questions = [...ptr, ...this.browser.missing()].slice(0, MAX_QUESTIONS);
    if (questions.length > 0) for (const one of this.responders.values()) one.ask(questions);
    this.list();
  }

  private list(): void {
    const ownHost = hostOf(this.machine ?? "", this.advertised.port);
    const found = this.browser.found(performance.now()).filter(({ host }) => host !== ownHost);
    if (isDeepStrictEqual(found, this.found)) return;
    this.found = found;
    this.onChange();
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
    this.polls = 0;
    this.publish();
  }

  private open(key: string, address: string): void {
    const responder = new MdnsResponder(address, {
      onReady: () => this.setProblem(null),
      onResponse: (response, from) => {
        this.browser.hear(response, from, performance.now());
        this.list();
      },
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
    const { port, rooms, invitation, server } = this.advertised;
    const revision = { moves: this.moves.count, invitation };
    const services = rooms.map((room) => serviceFor(machine, port, room, revision));
    if (server) services.push(serverServiceFor(machine, server.port, server.name));
    for (const responder of this.responders.values())
      responder.setServices(services, this.moves.former);
  }

  private drop(key: string): void {
    const closed = this.responders.get(key)?.close();
    this.responders.delete(key);
    this.closing = this.closing.then(() => closed);
  }

  private setProblem(problem: string | null): void {
    if (problem === this.lastProblem) return;
    this.lastProblem = problem;
    this.onChange();
  }
}
