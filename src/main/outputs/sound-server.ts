import { existsSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { PulseConnection, type ItemChange } from "../../native/pulse/connection";
import {
  readChanges,
  readSnapshot,
  type ServerSnapshot,
  type Sink,
} from "../../native/pulse/introspect";
import { LibpulseMissingError } from "../../native/pulse/library";
import { PulseOperations } from "../../native/pulse/operations";
import type { SoundServerState } from "../../shared/state";
import { coalesce } from "../base/coalesce";
import { messageOf, UserError } from "../base/errors";
import { pipeWireVersionOf } from "./pipewire-versions";

const RETRY_MS = 500;
const EFFECT_TIMEOUT_MS = 3000;
const EFFECT_POLL_MS = 10;
const SAME_CHANGE_MS = 5;
/** A busy computer can part a stream's event from its effect on the sink by this much. */
const LEAD_MS = 25;

/** Where Home Assistant and system-wide PulseAudio put their sockets. */
const SYSTEM_SOCKETS = ["/run/audio/pulse.sock", "/run/pulse/native", "/var/run/pulse/native"];

/** Tries `address` if there is one; otherwise wherever libpulse looks, then the system's sockets. */
async function findSoundServer(address?: string): Promise<PulseConnection> {
  const fallbacks = SYSTEM_SOCKETS.filter((path) => existsSync(path)).map((path) => `unix:${path}`);
  let reason: unknown;
  for (const candidate of address ? [address] : [null, ...fallbacks]) {
    try {
      return await PulseConnection.open(candidate);
    } catch (error) {
      if (error instanceof LibpulseMissingError) throw error;
      reason ??= error;
    }
  }
  throw new UserError(`No PulseAudio or PipeWire server was found (${messageOf(reason)})`);
}

export function serverKindOf(snapshot: ServerSnapshot): "pulseaudio" | "pipewire" {
  return snapshot.serverName.includes("PipeWire") ? "pipewire" : "pulseaudio";
}

/** A live picture of the sound server, which it finds again by itself after losing it. */
export class SoundServer {
  /** Null while there is no server. */
  snapshot: ServerSnapshot | null = null;
  /** Counts connections. Indexes mean something only within one. */
  session = 0;
  private connection: PulseConnection | null = null;
  private problem: string | null = null;
  private retryTimer: NodeJS.Timeout | undefined;
  private closed = false;
  /** Since the present reading began. */
  private readonly goneSinks = new Set<number>();
  /** What the next reading must cover. Null: everything. */
  private unread: ItemChange[] | null = null;
  private sinkEventMs = -Infinity;
  /** Until then, a change of a sink is the effect of a stream's. */
  private streamLeadsUntilMs = -Infinity;
  private readonly ledByStream = new Set<number>();

  constructor(
    private readonly onChange: () => void,
    private readonly fixedAddress?: string,
  ) {}

  /** Settles when `snapshot` shows all that happened before the call. Never rejects. */
  readonly refresh = (): Promise<void> => {
    this.unread = null;
    return this.catchUp();
  };

  private readonly catchUp = coalesce(async () => {
    const { connection, snapshot: known, unread } = this;
    this.unread = [];
    if (!connection) return;
    const readAll = (): Promise<ServerSnapshot> => readSnapshot(connection);
    const reading =
      known && unread ? readChanges(connection, known, unread).catch(readAll) : readAll();
    this.goneSinks.clear();
    let snapshot = await reading.catch(() => null);
    // The lists are read one by one. A stream that a vanished sink has let go would seem moved by hand.
    while (snapshot?.sinks.some(({ index }) => this.goneSinks.delete(index))) {
      snapshot = await readAll().catch(() => null);
    }
    if (!snapshot || connection !== this.connection) {
      this.unread = null;
      return;
    }
    this.snapshot = snapshot;
    this.onChange();
  });

  get address(): string | null {
    return this.connection?.address ?? null;
  }

  /** For streams of the main thread's own. Throws a UserError while there is no server. */
  get pulse(): PulseConnection {
    if (!this.connection) throw new UserError(this.problem ?? "There is no sound server");
    return this.connection;
  }

  get operations(): PulseOperations {
    return new PulseOperations(this.pulse);
  }

  state(): SoundServerState {
    const { snapshot, problem } = this;
    if (!snapshot) return { connected: false, kind: null, version: null, problem };
    const version = pipeWireVersionOf(snapshot) ?? snapshot.serverVersion;
    return { connected: true, kind: serverKindOf(snapshot), version, problem: null };
  }

  /** Whether the sink's last change was the effect of a stream's, which is then announced first. */
  wasLedByStream({ index }: Sink): boolean {
    return this.ledByStream.has(index);
  }

  /** PipeWire confirms a change before it shows. This waits until it does. */
  async until(shows: (snapshot: ServerSnapshot) => boolean): Promise<void> {
    const deadlineMs = performance.now() + EFFECT_TIMEOUT_MS;
    for (;;) {
      await this.refresh();
      if (!this.snapshot) throw new UserError(this.problem ?? "There is no sound server");
      if (shows(this.snapshot)) return;
      if (performance.now() > deadlineMs) throw new UserError("The sound server did not do it");
      await delay(EFFECT_POLL_MS);
    }
  }

  /** Settles after the first attempt, whether or not it found a server. */
  async connect(): Promise<void> {
    let connection: PulseConnection;
    try {
      connection = await findSoundServer(this.fixedAddress);
    } catch (error) {
      return this.lose(messageOf(error));
    }
    if (this.closed) return connection.close();
    this.connection = connection;
    this.session++;
    connection.onClose(() => this.lose("The sound server has stopped"));
    await connection
      .subscribe((...event) => this.onEvent(...event), { recordings: true })
      .catch(() => connection.close());
    await this.refresh();
  }

  /** For when none is to be looked for. Whatever needs one is refused with `reason`. */
  forgo(reason: string): void {
    this.problem = reason;
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.retryTimer);
    this.connection?.close();
  }

  /** A slider in another mixer sends many changes, each of which costs one item and not all lists. */
  private onEvent(item: ItemChange | null, goneSink: number | null): void {
    if (goneSink !== null) this.goneSinks.add(goneSink);
    const nowMs = performance.now();
    if (item?.facility === "sink") {
      this.ledByStream[nowMs < this.streamLeadsUntilMs ? "add" : "delete"](item.index);
      this.sinkEventMs = nowMs;
    }
    if (item?.facility === "sinkInput") {
      // A volume key moves the streams too, and its next step must not pass for theirs.
      const followsSink = nowMs - this.sinkEventMs < SAME_CHANGE_MS;
      this.streamLeadsUntilMs = nowMs + (followsSink ? SAME_CHANGE_MS : LEAD_MS);
    }
    if (item) this.unread?.push(item);
    else this.unread = null;
    void this.catchUp();
  }

  private lose(problem: string): void {
    const changed = this.snapshot !== null || this.problem !== problem;
    this.connection = this.snapshot = null;
    this.problem = problem;
    if (this.closed) return;
    this.retryTimer = setTimeout(() => void this.connect(), RETRY_MS);
    if (changed) this.onChange();
  }
}
