// One broker, dialled again for as long as it is away. No problem names its host, since the doctor's
// report quotes them.

import { readFile } from "node:fs/promises";
import { connect, type IClientOptions, type MqttClient } from "mqtt";
import { NOT_CONNECTED } from "../../../shared/mqtt";
import { codeOf, messageOf, UserError } from "../../base/errors";
import { whyUnreadable } from "../../base/files";

const RETRY_MS = { first: 500, most: 15_000 };
const CONNECT_TIMEOUT_MS = 8000;
const GOODBYE_MS = 2000;
/** A broker drops what is larger, and does not send it. */
const MAX_PACKET_BYTES = 64 * 1024;
/** How MQTT 3 and MQTT 5 say so. */
const REFUSALS = { version: ["1", "132"], login: ["4", "5", "134", "135"] };
const MALFORMED = "129";

export interface ConnectionOptions {
  url: string;
  username: string | null;
  password: string | null;
  caFile: string | null;
  clientId: string;
  /** Has "online" or "offline", which is also the last will. */
  availabilityTopic: string;
}

export interface ConnectionEvents {
  onConnect(): void;
  onMessage(topic: string, payload: Buffer, isRetained: boolean): void;
  onChange(): void;
}

function problemOf(error: unknown): string {
  const code = codeOf(error) ?? "";
  if (error instanceof UserError) return error.message;
  if (REFUSALS.login.includes(code))
    return "The MQTT broker does not accept the user name and the password";
  if (code === "ECONNREFUSED") return "No MQTT broker answers at that address";
  if (code === "ENOTFOUND" || code === "EAI_AGAIN")
    return "The MQTT broker's host name is not known";
  if (code === "ERR_TLS_CERT_ALTNAME_INVALID")
    return "The MQTT broker's certificate is for another name";
  if (/CERT|SIGNATURE/.test(code))
    return `The MQTT broker's certificate is not trusted (${code}). If it is your own, give its authority's file`;
  if (code === "ECONNRESET" || /SSL|EPROTO/.test(code) || error === null)
    return "The MQTT broker has closed the connection. If it always does, check the port, and whether it wants TLS";
  if (code === MALFORMED) return "What answers at that address does not speak MQTT";
  return `The MQTT broker cannot be reached (${code || (/timeout/i.test(messageOf(error)) ? "no answer" : "it does not speak MQTT")})`;
}

let sessions = 0;

export class Connection {
  /** Differs for each connection. Null while there is none. */
  session: number | null = null;
  problem: string | null = null;
  private client: MqttClient | null = null;
  /** Only 5 says of a message that was just published whether it is retained. */
  private version: 4 | 5 = 5;
  private failures = 0;
  private retry: NodeJS.Timeout | undefined;
  private isClosed = false;
  private readonly unanswered = new Set<(error: Error) => void>();

  constructor(
    private readonly options: ConnectionOptions,
    private readonly events: ConnectionEvents,
  ) {
    this.dial();
  }

  /** An empty payload deletes what the topic had. */
  retain(topic: string, payload: string): void {
    if (this.session !== null && !this.isClosed)
      this.client?.publish(topic, payload, { retain: true });
  }

  subscribe(topics: string[]): void {
    this.client?.subscribe(topics, { qos: 0, rap: this.version === 5 }, () => {});
  }

  /** Settles once the broker has taken it. It is never sent again later. */
  send(topic: string, payload: string, retain = false): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.session === null) return reject(new UserError(NOT_CONNECTED));
      this.unanswered.add(reject);
      this.client?.publish(topic, payload, { qos: 1, retain }, (error) => {
        this.unanswered.delete(reject);
        if (error)
          reject(new UserError(`The MQTT broker does not take its topic (${error.message})`));
        else resolve();
      });
    });
  }

  /** With `availability` empty, no trace of that is left. */
  async close(availability: "offline" | ""): Promise<void> {
    const { client } = this;
    this.isClosed = true;
    clearTimeout(this.retry);
    if (!client) return;
    const gone = new Promise<void>((resolve) => client.once("close", resolve));
    const timeout = setTimeout(
      () => client.stream.destroy(),
      this.session === null ? 0 : GOODBYE_MS,
    );
    this.send(this.options.availabilityTopic, availability, true).then(
      () => client.end(),
      () => {},
    );
    await gone;
    clearTimeout(timeout);
  }

  private dial(): void {
    this.open().catch((error: unknown) => this.lose(error));
  }

  private async open(): Promise<void> {
    const { url, username, password, caFile, clientId, availabilityTopic } = this.options;
    const ca =
      caFile &&
      (await readFile(caFile).catch((error: unknown) => {
        throw new UserError(whyUnreadable(error, caFile));
      }));
    if (this.isClosed) return;
    const options: IClientOptions = {
      clientId,
      protocolVersion: this.version,
      ...(username !== null && { username, password: password ?? undefined }),
      ...(ca && { ca }),
      ...(this.version === 5 && { properties: { maximumPacketSize: MAX_PACKET_BYTES } }),
      // A client of its own for each attempt, so that nothing old is delivered.
      reconnectPeriod: 0,
      clean: true,
      connectTimeout: CONNECT_TIMEOUT_MS,
      keepalive: 30,
      will: { topic: availabilityTopic, payload: Buffer.from("offline"), qos: 1, retain: true },
    };
    const client = (this.client = connect(url, options));
    let failure: unknown = null;
    client.on("error", (error) => {
      failure ??= error;
      client.stream.destroy();
    });
    client.once("close", () => {
      client.end(true);
      this.lose(failure);
    });
    client.on("message", (topic, payload, { retain }) => {
      if (!this.isClosed) this.events.onMessage(topic, payload, retain);
    });
    client.once("connect", () => {
      if (this.isClosed) return;
      this.session = ++sessions;
      this.problem = null;
      this.failures = 0;
      this.events.onConnect();
      this.retain(availabilityTopic, "online");
      this.events.onChange();
    });
  }

  private lose(error: unknown): void {
    this.client = this.session = null;
    for (const reject of this.unanswered) reject(new UserError(NOT_CONNECTED));
    this.unanswered.clear();
    if (this.isClosed) return;
    if (this.version === 5 && REFUSALS.version.includes(codeOf(error) ?? "")) {
      this.version = 4;
      return this.dial();
    }
    this.problem = problemOf(error);
    this.retry = setTimeout(
      () => this.dial(),
      Math.min(RETRY_MS.most, RETRY_MS.first * 2 ** this.failures++),
    );
    this.events.onChange();
  }
}
