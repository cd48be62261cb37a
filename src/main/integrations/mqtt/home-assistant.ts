import type { Roomtone } from "../../../shared/roomtone";
import { log } from "../../base/log";
import { throttle } from "../../base/throttle";
import { Connection, type ConnectionOptions } from "./connection";
import { devicesOf, type Field } from "./entities";
import { textIn } from "./payloads";
import { HOME_ASSISTANT_STATUS, Topics } from "./topics";

/** A slider that is dragged is published no more often. */
const PUBLISH_MS = 100;

export type App = Pick<Roomtone, "state" | "subscribe" | "execute">;

/** Keeps the broker's retained messages equal to the state, and carries out what arrives. */
export class HomeAssistant {
  readonly connection: Connection;
  private readonly topics: Topics;
  /** By the key of a device: its topics, with what they were last given. */
  private readonly published = new Map<string, Map<string, string>>();
  private readonly publishing = throttle(PUBLISH_MS, () => this.publish());
  private readonly unsubscribe: () => void;

  constructor(
    private readonly app: App,
    { id, ...broker }: Omit<ConnectionOptions, "clientId" | "availabilityTopic"> & { id: string },
    onChange: () => void,
  ) {
    this.topics = new Topics(id);
    this.connection = new Connection(
      { ...broker, clientId: `roomtone-${id}`, availabilityTopic: this.topics.availability },
      {
        onConnect: () => {
          this.connection.subscribe(this.topics.subscriptions);
          this.forgetPayloads();
          this.publish();
        },
        onMessage: (topic, payload, isRetained) => this.take(topic, payload, isRetained),
        onChange,
      },
    );
    this.unsubscribe = app.subscribe(this.publishing.request);
  }

  /** `forGood` removes the entities. Otherwise they become unavailable. */
  async close(forGood: boolean): Promise<void> {
    this.unsubscribe();
    this.publishing.cancel();
    if (forGood) for (const key of this.published.keys()) this.remove(key);
    else this.publish();
    await this.connection.close(forGood ? "" : "offline");
  }

  private forgetPayloads(): void {
    for (const payloads of this.published.values()) payloads.clear();
  }

  private publish(): void {
    if (this.connection.session === null) return;
    const devices = devicesOf(this.app.state());
    for (const device of devices) {
      const payloads = this.published.get(device.key) ?? new Map<string, string>();
      this.published.set(device.key, payloads);
      for (const [topic, payload] of this.topics.messagesOf(device)) {
        if (payloads.get(topic) !== payload) this.connection.retain(topic, payload);
        payloads.set(topic, payload);
      }
    }
    for (const key of this.published.keys()) {
      if (!devices.some((device) => device.key === key)) this.remove(key);
    }
  }

  private remove(key: string): void {
    for (const topic of this.topics.allOf(key)) this.connection.retain(topic, "");
    this.published.delete(key);
  }

  private take(topic: string, payload: Buffer, isRetained: boolean): void {
    if (payload.length === 0) return;
    if (topic === HOME_ASSISTANT_STATUS) {
      if (isRetained || textIn(payload) !== "online") return;
      this.forgetPayloads();
      return this.publishing.request();
    }
    const [key = "", field, verb] = this.topics.wordsOf(topic);
    // It was forgotten while the broker was away.
    const isLeftOver = field === "name" && isRetained && !this.published.has(key);
    if (isLeftOver && /^[\da-f-]+$/.test(key)) this.remove(key);
    if (verb === "set" && !isRetained) void this.obey(key, field as Field, payload);
  }

  private async obey(key: string, field: Field, payload: Buffer): Promise<void> {
    const device = devicesOf(this.app.state()).find((one) => one.key === key);
    const commandFor = device?.entities[field]?.commandFor;
    if (!commandFor) return;
    const text = textIn(payload);
    const command = text === null ? null : commandFor(text);
    const reply = command
      ? await this.app.execute(command)
      : ({ ok: false, error: "Its payload is not valid" } as const);
    if (!reply.ok) log(`An MQTT command (${field}) for ${device.name} was refused. ${reply.error}`);
  }
}
