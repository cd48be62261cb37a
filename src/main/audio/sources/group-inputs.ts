import type { PulseConnection } from "../../../native/pulse/connection";
import { readSinkInputs, readSinks } from "../../../native/pulse/introspect";
import { coalesce } from "../../base/coalesce";
import type { GroupSinkConfig } from "../contract/playback";
import { GroupInput } from "./group-input";

/**
 * The inputs of all groups. It watches for app streams itself, so that the start of a sound does
 * not wait for the main thread.
 */
export class GroupInputs {
  readonly inputs = new Map<string, GroupInput>();
  private subscribed = false;
  // A failure means that the connection has ended, and its owner hears of that.
  private readonly refresh = coalesce(() => this.followApps().catch(() => {}));

  constructor(
    private readonly connection: PulseConnection,
    private readonly onChange: () => void,
  ) {}

  configure(configs: GroupSinkConfig[]): void {
    for (const [groupId, input] of this.inputs) {
      const config = configs.find((candidate) => candidate.groupId === groupId);
      if (config?.sinkIndex === input.config.sinkIndex) {
        input.config = config;
      } else {
        input.close();
        this.inputs.delete(groupId);
      }
    }
    for (const config of configs) {
      if (this.inputs.has(config.groupId)) continue;
      this.inputs.set(config.groupId, new GroupInput(this.connection, config, this.onChange));
      void this.refresh();
    }
  }

  private async followApps(): Promise<void> {
    if (this.inputs.size === 0) return;
    if (!this.subscribed) {
      this.subscribed = true;
      await this.connection.subscribe(() => void this.refresh());
    }
    const { connection } = this;
    const inputs = [...this.inputs.values()];
    const [sinkInputs, sinks] = await Promise.all([
      readSinkInputs(connection),
      inputs.some(({ config }) => !config.perApp) ? readSinks(connection) : [],
    ]);
    for (const input of this.inputs.values()) {
      input.follow(
        sinkInputs,
        sinks.some(({ index, running }) => running && index === input.config.sinkIndex),
      );
    }
  }
}
