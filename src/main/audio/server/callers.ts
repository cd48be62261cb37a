import { isDeepStrictEqual } from "node:util";
import type { RefusedCaller } from "../../../shared/speakers";
import { messageOf } from "../../base/errors";
import { SENTINEL, type Psk } from "../../sendspin/crypto/psk";
import type { Link } from "../../sendspin/wire/link";
import { listen, type Endpoint, type Listener } from "../../sendspin/wire/listener";
import { ProtocolError } from "../../sendspin/wire/protocol-error";
import type { ListeningStatus, SpeakerIdentity } from "../contract/speakers";
import type { Self } from "./channel";
import { Connection, type Ending, type Owner } from "./connection";
import type { Speaker } from "./speaker";

/** Of those that are not added. The longest waiter makes way. */
export const MAX_CALLERS = 16;
export const MAX_CALLERS_PER_ADDRESS = 8;
const RETRY_MS = 5000;
/** So many that were turned away are shown, until there has been no other for so long. */
const REFUSALS = { most: 8, shownMs: 600_000 };

interface CallersDeps {
  self(): Self;
  speakerFor(identity: SpeakerIdentity): Speaker | undefined;
  /** It is the key of a speaker that has been added, or of one of this computer's rooms. */
  isKnownKey(clientId: string): boolean;
  onStatus(status: ListeningStatus): void;
  onClosing(closed: Promise<void>): void;
  log(message: string): void;
}

/** The port for speakers that dial us, and those on it that the user has not added. They get no sound. */
export class Callers implements Endpoint, Owner {
  status: ListeningStatus = { port: null, problem: null, callers: [], refused: [] };
  /** Settles once the port has been opened or closed. */
  settled: Promise<void> = Promise.resolve();
  private readonly waiting = new Set<Connection>();
  private refused: RefusedCaller[] = [];
  private wantedPort: number | null = null;
  private listener: Listener | null = null;
  private problem: string | null = null;
  private retry: NodeJS.Timeout | undefined;
  private forgetting: NodeJS.Timeout | undefined;

  constructor(private readonly deps: CallersDeps) {}

  /** Call after every change of the config. */
  configure(port: number | null): void {
    if (port !== this.wantedPort) {
      this.wantedPort = port;
      this.refused = [];
      this.reopen();
    }
    for (const connection of this.waiting) {
      if (port === null) this.drop(connection);
      else this.handOver(connection);
    }
    this.report();
  }

  isFullFor(address: string): boolean {
    return (
      [...this.waiting].filter(({ link }) => link.peer.address === address).length >=
      MAX_CALLERS_PER_ADDRESS
    );
  }

  accept(link: Link): void {
    const [oldest] = this.waiting;
    if (oldest && this.waiting.size >= MAX_CALLERS) this.drop(oldest);
    this.waiting.add(new Connection(link, this.deps.self(), this));
    this.report();
  }

  keyFor(identity: SpeakerIdentity): Psk {
    const speaker = this.deps.speakerFor(identity);
    if (speaker) return speaker.keyFor(identity);
    if (!this.deps.isKnownKey(identity.clientId)) return SENTINEL;
    throw new ProtocolError(
      identity.encrypted
        ? "is one of this computer's own rooms"
        : "has used encryption before, and may not go without",
    );
  }

  onGreeted(connection: Connection): void {
    this.refused = this.refused.filter(({ address }) => address !== connection.link.peer.address);
    if (!this.handOver(connection)) connection.declare("none");
    this.report();
  }

  onChange(): void {}

  onPairingMessage(): void {
    throw new ProtocolError("sent a pairing message out of turn");
  }

  onEnded(connection: Connection, ending: Ending): void {
    if ("failure" in ending && !connection.facts)
      this.deps.log(`The speaker at ${connection.link.peer.address} ${ending.failure}`);
    if ("failure" in ending && ending.isRefusal) this.noteRefusal(connection, ending.failure);
    this.drop(connection);
    this.report();
  }

  private noteRefusal({ claimed, link }: Connection, reason: string): void {
    const speaker = claimed && this.deps.speakerFor(claimed);
    if (speaker) return speaker.onRefused(reason);
    const caller = { address: link.peer.address, reason };
    const others = this.refused.filter(({ address }) => address !== caller.address);
    this.refused = [...others, caller].slice(-REFUSALS.most);
    this.forgetting ??= setTimeout(() => {
      this.refused = [];
      this.report();
    }, REFUSALS.shownMs).unref();
    this.forgetting.refresh();
  }

  private handOver(connection: Connection): boolean {
    const { facts } = connection;
    const speaker =
      facts && this.deps.speakerFor({ clientId: facts.clientId, encrypted: facts.encrypted });
    if (!speaker) return false;
    speaker.adopt(connection);
    this.waiting.delete(connection);
    return true;
  }

  private drop(connection: Connection): void {
    this.waiting.delete(connection);
    this.deps.onClosing(connection.close());
  }

  private reopen(): void {
    this.settled = this.settled.then(async () => {
      clearTimeout(this.retry);
      this.listener?.close();
      this.listener = this.problem = null;
      try {
        const deps = {
          admitsPages: true,
          usualEndpoint: () => this,
          log: (line: string) => this.deps.log(line),
        } as const;
        if (this.wantedPort !== null) this.listener = await listen(this.wantedPort, deps);
      } catch (error) {
        this.problem = messageOf(error);
        this.retry = setTimeout(() => this.reopen(), RETRY_MS);
      }
      this.report();
    });
  }

  private report(): void {
    const callers = [...this.waiting].flatMap(({ facts }) => facts ?? []);
    const { problem, refused } = this;
    const status = { port: this.listener?.port ?? null, problem, callers, refused };
    if (isDeepStrictEqual(status, this.status)) return;
    this.status = status;
    this.deps.onStatus(status);
  }
}
