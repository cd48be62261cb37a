import { randomBytes, X509Certificate } from "node:crypto";
import { EventEmitter, once } from "node:events";
import { readFileSync, statSync } from "node:fs";
import pLimit from "p-limit";
import type { CommandOf } from "../../../shared/commands";
import type { Handlers } from "../../../shared/handlers";
import { isEncrypted, NOT_CONNECTED } from "../../../shared/mqtt";
import type { AppState } from "../../../shared/state";
import { TOPIC_ROOT } from "../../../shared/switches";
import { isNothing } from "../../../shared/words";
import { orElse, UserError } from "../../base/errors";
import { whyUnreadable } from "../../base/files";
import { parseBrokerAddress } from "../../integrations/mqtt/address";
import type { App, HomeAssistant } from "../../integrations/mqtt/home-assistant";
import type { BrokerLink } from "../../integrations/switches/switch";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";

const MAX_CA_BYTES = 1 << 20;

function requireCertificate(path: string): void {
  let text = "";
  try {
    const status = statSync(path);
    if (status.isFile() && status.size <= MAX_CA_BYTES) text = readFileSync(path, "utf8");
  } catch (error) {
    throw new UserError(whyUnreadable(error, path));
  }
  if (!orElse(() => new X509Certificate(text), null))
    throw new UserError(`${path} is not a certificate in PEM form`);
}

/** The broker's settings. The `mqtt` package is loaded only once there is one. */
export class Mqtt implements Feature {
  readonly handlers: Handlers<"mqtt/set"> = {
    "mqtt/set": async (command) => {
      const isGone = !this.store(command);
      await this.inTurn(() => this.reconnect(isGone));
      while (this.state().mqtt?.connected === false && this.problem === null && this.link)
        await once(this.changes, "change");
      return { notes: this.problem === null ? [] : [`${this.problem}. Roomtone keeps trying`] };
    },
  };
  private app: App | null = null;
  private link: HomeAssistant | null = null;
  private readonly inTurn = pLimit(1);
  private readonly changes = new EventEmitter().setMaxListeners(0);

  constructor(private readonly deps: FeatureDeps) {}

  broker(): BrokerLink {
    if (!this.deps.settings.mqtt?.url)
      throw new UserError("Its plug needs an MQTT broker, and none is set");
    if (!this.link?.connection.session) throw new UserError(NOT_CONNECTED);
    return this.link.connection;
  }

  /** Once the app takes commands. */
  serve(app: App): void {
    this.app = app;
    if (this.deps.settings.mqtt?.url) void this.inTurn(() => this.reconnect(false));
  }

  state(): Pick<AppState, "mqtt"> {
    const { settings, keys } = this.deps;
    if (!settings.mqtt?.url) return { mqtt: null };
    const { id, url, username, caFile } = settings.mqtt;
    return {
      mqtt: {
        url,
        username,
        hasPassword: keys.data.mqttPassword !== undefined,
        caFile,
        topic: `${TOPIC_ROOT}/${id}`,
        connected: (this.link?.connection.session ?? null) !== null,
        problem: this.problem,
      },
    };
  }

  close(): Promise<void> {
    this.app = null;
    return this.inTurn(() => this.reconnect(false));
  }

  private get problem(): string | null {
    return this.link?.connection.problem ?? null;
  }

  /** Returns whether there is a broker now. */
  private store({ address, ...given }: CommandOf<"mqtt/set">): boolean {
    const { settings, keys } = this.deps;
    const typed = address === null || isNothing(address) ? null : parseBrokerAddress(address);
    // No other broker is given the password.
    const kept = typed?.url === settings.mqtt?.url ? settings.mqtt : undefined;
    const username =
      (typed && (given.username ?? typed.username ?? kept?.username)?.trim()) || null;
    const keptPassword = kept?.username === username ? keys.data.mqttPassword : undefined;
    const password = (typed && (given.password ?? typed.password ?? keptPassword)) || undefined;
    const caFile = (typed && (given.caFile ?? kept?.caFile)) || null;
    if (password !== undefined && username === null)
      throw new UserError("A password needs a user name");
    if (typed && caFile !== null) {
      if (!isEncrypted(typed.url))
        throw new UserError("A certificate needs TLS: begin the address with mqtts://");
      requireCertificate(caFile);
    }
    if (!typed && !settings.mqtt) return false;

    const id = settings.mqtt?.id ?? randomBytes(4).toString("hex");
    settings.mqtt = { ...settings.mqtt, id, url: typed?.url ?? null, username, caFile };
    keys.data.mqttPassword = password;
    void keys.flush();
    return typed !== null;
  }

  private async reconnect(isGone: boolean): Promise<void> {
    const { settings, keys } = this.deps;
    const changed = (): void => {
      this.changes.emit("change");
      this.deps.onChange();
    };
    await this.link?.close(isGone);
    this.link = null;
    const { app } = this;
    const { mqtt } = settings;
    if (app && mqtt?.url) {
      const broker = { ...mqtt, url: mqtt.url, password: keys.data.mqttPassword ?? null };
      const { HomeAssistant } = await import("../../integrations/mqtt/home-assistant");
      this.link = new HomeAssistant(app, broker, changed);
    }
    changed();
  }
}
