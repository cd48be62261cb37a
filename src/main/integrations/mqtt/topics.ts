// The topics of one computer, and what is retained on them.

import { version } from "../../../../package.json";
import { TOPIC_ROOT } from "../../../shared/switches";
import { ENTITIES, type Device, type Field } from "./entities";

const DISCOVERY_ROOT = "homeassistant";

export const HOME_ASSISTANT_STATUS = `${DISCOVERY_ROOT}/status`;

export class Topics {
  readonly root: string;
  readonly availability: string;

  constructor(private readonly id: string) {
    this.root = `${TOPIC_ROOT}/${id}`;
    this.availability = `${this.root}/status`;
  }

  /** Each device has a name retained, so those of an earlier run can be found. */
  get subscriptions(): string[] {
    return [`${this.root}/+/+/set`, `${this.root}/+/name`, HOME_ASSISTANT_STATUS];
  }

  /** Of a topic below ours. */
  wordsOf(topic: string): string[] {
    return topic.startsWith(`${this.root}/`) ? topic.split("/").slice(2) : [];
  }

  /** All that a device may have retained. Its name comes last, so that it is deleted last. */
  allOf(key: string): string[] {
    return [
      this.configOf(key),
      ...[...Object.keys(ENTITIES), "name"].map((word) => `${this.root}/${key}/${word}`),
    ];
  }

  /** Each topic with its payload. */
  messagesOf({ key, name, model, entities }: Device): [string, string][] {
    const own = `${this.root}/${key}`;
    const uniqueId = this.uniqueIdOf(key);
    const all = Object.entries(entities);
    const components = all.map(([field, { value, commandFor }]) => [
      field,
      {
        ...ENTITIES[field as Field],
        unique_id: `${uniqueId}_${field}`,
        ...(value !== undefined && { state_topic: `${own}/${field}` }),
        ...(commandFor && { command_topic: `${own}/${field}/set` }),
      },
    ]);
    const config = {
      device: { identifiers: [uniqueId], name, manufacturer: "Roomtone", model },
      origin: { name: "Roomtone", sw_version: version },
      availability_topic: this.availability,
      components: Object.fromEntries(components),
    };
    return [
      [`${own}/name`, name],
      ...all.flatMap(([field, { value }]): [string, string][] =>
        value === undefined ? [] : [[`${own}/${field}`, value]],
      ),
      [this.configOf(key), JSON.stringify(config)],
    ];
  }

  private uniqueIdOf(key: string): string {
    return `${TOPIC_ROOT}_${this.id}_${key}`;
  }

  private configOf(key: string): string {
    return `${DISCOVERY_ROOT}/device/${this.uniqueIdOf(key)}/config`;
  }
}
