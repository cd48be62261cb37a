// A new Home Assistant with one user, driven through its REST API.

import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { vi } from "vitest";
import { homeAssistant } from "../../scripts/setup/home-assistant";

const BASE = "http://127.0.0.1:8123";
const CONFIGURATION = "api:\nconfig:\nhttp:\n  server_host: 127.0.0.1\n";
const START = { timeout: 240_000, interval: 500 };

interface EntityState {
  entity_id: string;
  state: string;
  attributes: { friendly_name?: string };
}

export class Instance {
  log = "";
  private child!: ChildProcess;
  private token = "";

  constructor(private readonly folder: string) {}

  async setUp(brokerPort: number): Promise<void> {
    await writeFile(join(this.folder, "configuration.yaml"), CONFIGURATION);
    await this.start("onboarding");
    const user = {
      client_id: BASE,
      name: "Test",
      username: "test",
      password: "test",
      language: "en",
    };
    const { auth_code: code } = await this.ask<{ auth_code: string }>("onboarding/users", user);
    const body = new URLSearchParams({ grant_type: "authorization_code", code, client_id: BASE });
    const answer = await fetch(`${BASE}/auth/token`, { method: "POST", body });
    this.token = ((await answer.json()) as { access_token: string }).access_token;
    const flows = "config/config_entries/flow";
    const flow = await vi.waitFor(
      () => this.ask<{ flow_id: string }>(flows, { handler: "mqtt" }),
      START,
    );
    await this.ask(`${flows}/${flow.flow_id}`, {
      broker: "127.0.0.1",
      port: brokerPort,
      other_settings: { set_client_cert: false, set_ca_cert: "off", transport: "tcp" },
    });
  }

  /** Waits until that part of the API answers. */
  async start(path = "states"): Promise<void> {
    const args = ["--pdeathsig=KILL", await homeAssistant(), "-c", this.folder, "--skip-pip"];
    this.child = spawn("setpriv", args);
    for (const stream of [this.child.stdout, this.child.stderr])
      stream?.on("data", (text) => (this.log += text));
    await vi.waitFor(() => this.ask(path), START);
  }

  async stop(): Promise<void> {
    if (this.child.kill()) await once(this.child, "exit");
  }

  /** By entity id. */
  async states(): Promise<Record<string, string>> {
    const all = await this.ask<EntityState[]>("states");
    return Object.fromEntries(all.map(({ entity_id, state }) => [entity_id, state]));
  }

  async nameOf(entity: string): Promise<string | undefined> {
    return (await this.ask<EntityState>(`states/${entity}`)).attributes.friendly_name;
  }

  async call(entity: string, service: string, data: object = {}): Promise<void> {
    await this.ask(`services/${entity.split(".")[0]}/${service}`, { entity_id: entity, ...data });
  }

  private async ask<Answer>(path: string, body?: object): Promise<Answer> {
    const response = await fetch(`${BASE}/api/${path}`, {
      headers: this.token ? { Authorization: `Bearer ${this.token}` } : {},
      ...(body && { method: "POST", body: JSON.stringify(body) }),
    });
    if (!response.ok) throw new Error(`${path}: ${response.status} ${await response.text()}`);
    return (await response.json()) as Answer;
  }
}
