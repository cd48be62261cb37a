import { isDeepStrictEqual } from "node:util";
import multicastDns from "multicast-dns";
import type { Question, Response } from "./browser";
import {
  announcements,
  askedFor,
  withdrawals,
  type DnsQuery,
  type DnsRecord,
  type Service,
} from "./mdns-records";

/** Multicast is lossy, above all on Wi-Fi. */
const REPEAT_AFTER_MS = [1000, 3000, 7000];
const ANSWER_DELAY_MS = 20;
const MIN_ANSWER_GAP_MS = 1000;
/**
 * A unicast query to port 5353 goes to only one of the sockets that could take it, and is meant for
 * the system's own responder. Bound to the mDNS group, ours takes multicast alone. Only Linux can
 * send from such a socket.
 */
const BIND_ADDRESS = process.platform === "linux" ? "224.0.0.251" : "0.0.0.0";

/** mDNS on one network interface. It advertises that interface's address alone. */
export class MdnsResponder {
  private readonly socket: multicastDns.MulticastDNS;
  private services: Service[] = [];
  private former: string[] = [];
  private repeats: NodeJS.Timeout[] = [];
  private readonly asked = new Set<string>();
  private answerTimer: NodeJS.Timeout | undefined;
  private answeredMs = -Infinity;
  private sent: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly address: string,
    deps: {
      onReady(): void;
      onError(error: Error): void;
      onResponse(response: Response, from: string): void;
    },
  ) {
    this.socket = multicastDns({ interface: address, bind: BIND_ADDRESS });
    this.socket.on("ready", () => deps.onReady());
    this.socket.on("error", (error: Error) => deps.onError(error));
    this.socket.on("query", (query) => this.onQuery(query));
    this.socket.on("response", (response, { address: from }) => deps.onResponse(response, from));
  }

  ask(questions: Question[]): void {
    const sending = new Promise<void>((resolve) => this.socket.query(questions, () => resolve()));
    this.sent = this.sent.then(() => sending);
  }

  /** `former` are the addresses at which the rooms were before they last moved. */
  setServices(services: Service[], former: string[]): void {
    this.former = former;
    if (isDeepStrictEqual(services, this.services)) return;
    const instances = new Set(services.map(({ instance }) => instance));
    this.send(withdrawals(this.services.filter(({ instance }) => !instances.has(instance))));
    this.services = services;

    const announce = (): void => this.send(announcements(services, this.address, this.former));
    announce();
    for (const timer of this.repeats) clearTimeout(timer);
    this.repeats = services.length > 0 ? REPEAT_AFTER_MS.map((ms) => setTimeout(announce, ms)) : [];
  }

  /** Says nothing to the network: withdraw the services first if they are gone. */
  async close(): Promise<void> {
    this.services = [];
    for (const timer of [...this.repeats, this.answerTimer]) clearTimeout(timer);
    await this.sent;
    await new Promise<void>((resolve) => this.socket.destroy(resolve));
  }

  private onQuery(query: DnsQuery): void {
    for (const { instance } of askedFor(query, this.services)) this.asked.add(instance);
    if (this.asked.size === 0 || this.answerTimer) return;
    const gapLeftMs = this.answeredMs + MIN_ANSWER_GAP_MS - performance.now();
    this.answerTimer = setTimeout(() => this.answer(), Math.max(ANSWER_DELAY_MS, gapLeftMs));
  }

  private answer(): void {
    const services = this.services.filter(({ instance }) => this.asked.has(instance));
    this.asked.clear();
    this.answerTimer = undefined;
    this.answeredMs = performance.now();
    this.send(announcements(services, this.address, this.former));
  }

  // Failures are not reported: tunnels refuse multicast, and an interface may just have gone.
  private send(packets: DnsRecord[][]): void {
    for (const packet of packets) {
      const sending = new Promise<void>((resolve) => this.socket.respond(packet, () => resolve()));
      this.sent = this.sent.then(() => sending);
    }
  }
}
