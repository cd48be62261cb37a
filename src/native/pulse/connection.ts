import { addHandler, removeHandler } from "./callbacks";
import { contained, later, mainloopApi, runDueWork } from "./event-loop";
import { lastError, libpulse, PulseError, withProplist, type Done } from "./library";
import type { Pointer } from "./structs";

const NO_AUTOSPAWN = 1;
const READY = 4;
const CONNECT_TIMEOUT_MS = 5000;

/** Sinks, sources, sink inputs, modules, the server and cards. */
const SUBSCRIPTION_MASK = 0x1 | 0x2 | 0x4 | 0x10 | 0x80 | 0x200;
const SOURCE_OUTPUTS = 0x8;

/** Marks our own streams, so that they are never taken for an app's. */
export const APPLICATION_ID = "app.roomtone.Roomtone";

const FACILITY_MASK = 0xf;
const CHANGE = 0x10;
const SINK_REMOVED = 0x20;
const FACILITIES = ["sink", "source", "sinkInput"] as const;

/** A change within something that was there before, and still is. */
export interface ItemChange {
  facility: (typeof FACILITIES)[number];
  index: number;
}

function itemChangeOf(type: number, index: number): ItemChange | null {
  const facility = FACILITIES[type & FACILITY_MASK];
  return facility && (type & ~FACILITY_MASK) === CHANGE ? { facility, index } : null;
}

/** `item` is null for any other event. `goneSink` is the index of a sink that has been removed. */
type Subscriber = (item: ItemChange | null, goneSink: number | null) => void;

type Start = (context: Pointer, ...done: Done) => Pointer;

/** One connection to a sound server. Once closed or lost, it stays so. */
export class PulseConnection {
  private static readonly all = new Set<PulseConnection>();
  private context: Pointer | null;
  private readonly handlers = new Set<Done>();
  private readonly subscribers: Subscriber[] = [];
  private readonly closeListeners = new Set<(reason: Error) => void>();

  private constructor(
    context: Pointer,
    /** What to connect to for a second connection to the same server. */
    readonly address: string | null,
  ) {
    this.context = context;
    PulseConnection.all.add(this);
  }

  /** For a thread that is about to end. */
  static closeAll(): void {
    for (const connection of PulseConnection.all) connection.close();
    runDueWork();
  }

  /** A null address means wherever libpulse looks by itself. */
  static open(address: string | null): Promise<PulseConnection> {
    return new Promise((resolve, reject) => {
      const pa = libpulse();
      const context = withProplist(
        { "application.id": APPLICATION_ID, "application.icon_name": "roomtone" },
        (list) => pa.pa_context_new_with_proplist(mainloopApi(), "Roomtone", list),
      );
      const connection = new PulseConnection(context, address);
      const timeout = setTimeout(
        () => connection.close(new PulseError("The sound server does not answer")),
        CONNECT_TIMEOUT_MS,
      );
      connection.onClose((reason) => {
        clearTimeout(timeout);
        reject(reason);
      });
      const onState = addHandler("notify", () => {
        const state = pa.pa_context_get_state(context);
        if (state === READY) {
          clearTimeout(timeout);
          later(() => resolve(connection));
        } else if (state > READY) {
          const reason = lastError(context);
          later(() => connection.close(reason));
        }
      });
      connection.handlers.add(onState);
      pa.pa_context_set_state_callback(context, ...onState);
      try {
        pa.pa_context_connect(context, address, NO_AUTOSPAWN, null);
      } catch (error) {
        connection.close(error as Error);
      }
    });
  }

  /** The `pa_context *`. Throws once the connection has ended. */
  get pointer(): Pointer {
    if (!this.context) throw new PulseError("The sound server is not connected");
    return this.context;
  }

  /** Returns the function that unsubscribes. */
  onClose(listener: (reason: Error) => void): () => void {
    this.closeListeners.add(listener);
    return () => this.closeListeners.delete(listener);
  }

  close(reason: Error = new PulseError("The connection was closed")): void {
    const { context } = this;
    if (!context) return;
    this.context = null;
    PulseConnection.all.delete(this);
    for (const handler of this.handlers) removeHandler(handler);
    for (const listener of this.closeListeners) contained(() => listener(reason));
    this.closeListeners.clear();
    libpulse().pa_context_disconnect(context);
    libpulse().pa_context_unref(context);
  }

  /** Calls back when a sink, source, sink input, module, card or default changes. */
  async subscribe(subscriber: Subscriber, { recordings = false } = {}): Promise<void> {
    if (this.subscribers.push(subscriber) > 1) return;
    const pa = libpulse();
    const onEvent = addHandler("event", (type, index) => {
      const goneSink = type === SINK_REMOVED ? index : null;
      for (const tell of this.subscribers) later(() => tell(itemChangeOf(type, index), goneSink));
    });
    this.handlers.add(onEvent);
    pa.pa_context_set_subscribe_callback(this.pointer, ...onEvent);
    await this.perform((context, ...done) =>
      pa.pa_context_subscribe(
        context,
        SUBSCRIPTION_MASK | (recordings ? SOURCE_OUTPUTS : 0),
        ...done,
      ),
    );
  }

  /** An operation that answers with a number, which is `failure` if it failed. */
  perform(start: Start, failure = 0): Promise<number> {
    return this.operation(start, (finish) =>
      addHandler("result", (result) => finish(result === failure ? undefined : result)),
    );
  }

  /** An operation that answers with a struct, which is valid only while `copy` runs. */
  fetchOne<T>(start: Start, copy: (item: Pointer) => T): Promise<T> {
    return this.operation(start, (finish) =>
      addHandler("item", (item) => finish(item ? copy(item) : undefined)),
    );
  }

  fetchAll<T>(start: Start, copy: (item: Pointer) => T): Promise<T[]> {
    const items: T[] = [];
    return this.operation(start, (finish) =>
      addHandler("list", (item, end) => {
        if (item) items.push(copy(item));
        else finish(end < 0 ? undefined : items);
      }),
    );
  }

  /** `finish(undefined)` fails the operation with libpulse's reason. */
  private operation<T>(
    start: Start,
    listen: (finish: (value: T | undefined) => void) => Done,
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      const context = this.pointer;
      const unsubscribe = this.onClose(reject);
      const end = (): void => {
        unsubscribe();
        this.handlers.delete(handler);
        removeHandler(handler);
      };
      const finish = (value: T | undefined): void => {
        end();
        const error = value === undefined ? lastError(context) : undefined;
        later(() => (value === undefined ? reject(error) : resolve(value)));
      };
      const handler = listen(finish);
      this.handlers.add(handler);
      try {
        libpulse().pa_operation_unref(start(context, ...handler));
      } catch (error) {
        end();
        throw error;
      }
    });
  }
}
